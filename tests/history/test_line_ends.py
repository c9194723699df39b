"""A history that came through a copy which converts line ends."""

import re
import shutil
import subprocess

import pytest

from support.recorded_studies import DEARER, PRICES, contents, flip, on, records, run
from support.studies_on_disk import write_study


def as_text(content, end):
    """As git and unix2dos convert, which leave a file with a zero byte alone."""
    return content if b"\0" in content else content.replace(b"\r\n", b"\n").replace(b"\n", end)


CONVERSIONS = {
    "to CRLF": lambda content: as_text(content, b"\r\n"),
    "to LF": lambda content: as_text(content, b"\n"),
    "every line, as sed does": lambda content: re.sub(rb"(?=\n)|(?<!\n)\Z", b"\r", content),
    "every LF, as FTP does": lambda content: content.replace(b"\n", b"\r\n"),
}


def convert(study, how):
    history = study / "data/history"
    before = contents(history)
    write_study(history, {name: CONVERSIONS[how](content) for name, content in before.items()})
    assert contents(history) != before


@pytest.mark.parametrize("how", CONVERSIONS)
def test_it_opens_verifies_and_restores_the_original_bytes(study, tmp_path, how):
    on(study, "tag", "q1", "latest~1")
    on(study, "restore", "q1", tmp_path / "before")
    told = on(study, "log"), on(study, "diff")
    convert(study, how)
    assert (on(study, "log"), on(study, "diff")) == told and "retail in 2024" in told[1]
    assert "All is intact: 2 runs" in on(study, "verify")
    on(study, "restore", "q1", tmp_path / "after")
    assert contents(tmp_path / "after") == contents(tmp_path / "before")
    run(study)
    assert len(records(study)) == 2 and DEARER[PRICES] in contents(study / "data/history").values()


def test_a_file_with_both_kinds_names_the_cause_and_a_run_mends_it(study, tmp_path):
    run(write_study(study, {PRICES: b"year,retail\r\n2024,6\n"}))
    convert(study, "to CRLF")
    for words in (["verify"], ["restore", "latest", tmp_path / "old"]):
        output = on(study, *words, expect=1)
        assert "line ends (CRLF and LF)" in output and "in binary mode" in output
    run(study)
    on(study, "verify")


def test_other_damage_is_not_put_down_to_line_ends(study):
    flip(records(study)[0], 30)
    assert "line ends" not in on(study, "verify", expect=1)


def test_git_with_autocrlf_leaves_the_history_alone(study, tmp_path):
    shutil.rmtree(study / "results")
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "A study"], ["clone", ".", tmp_path / "clone"]):
        subprocess.run([*git, *words], cwd=study, check=True, capture_output=True)
    assert b"\r\n" in (tmp_path / "clone/config/parts/hut.yaml").read_bytes()
    assert contents(tmp_path / "clone/data/history") == contents(study / "data/history")
