"""A study as a Snakemake user works in it: rules of their own, targets by stage, modules and reports."""

import os
import re
import shutil
import zipfile
from base64 import urlsafe_b64encode

import pytest

from support.recorded_studies import ANNUITY, DEARER, HUT, PRICES, QUARTER, records
from support.studies_on_disk import (
    COTTAGE,
    cloudy_year,
    edit,
    metrics,
    published,
    snakemake,
    stored,
    wattworth,
    write_study,
)
from wattworth import SNAKEFILE

IDLE = "Nothing to be done"
RULES = """
rule npv:
    input: "results/metrics.parquet"
    output: "npv.txt"
    run:
        import pandas as pd
        npv = pd.read_parquet(input[0]).set_index(["scenario", "metric"]).value["own", "npv"]
        open(output[0], "w").write(str(npv))

rule ledger:
    input: "results/scenarios/own/yearly.parquet"
    output: "ledger.parquet"
    shell: "cp {input} {output}"

rule folder:
    input: "results/scenarios"
    output: "folders.txt"
    shell: "ls {input} > {output}"
"""
CHEAP, DEAR = (pytest.approx(2000 * price * ANNUITY - 50000) for price in (4, 5))


def npv(root):
    return float((root / "npv.txt").read_text())


def ran(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    wattworth("init", root, "--empty")
    write_study(root, QUARTER | {"config/scenarios/own.yaml": "extends: hut\n"})
    with (root / "Snakefile").open("a") as snakefile:
        snakefile.write(RULES)
    assert "publish" in ran(snakemake(root, "npv.txt", "ledger.parquet"))
    return root


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "мій дах")


@pytest.mark.slow
def test_a_rule_follows_the_published_run_also_after_a_revert(study):
    assert npv(study) == CHEAP
    cheap_ledger = (study / "ledger.parquet").read_bytes()
    write_study(study, DEARER)
    snakemake(study, "npv.txt", "ledger.parquet")
    assert npv(study) == DEAR and (study / "ledger.parquet").read_bytes() != cheap_ledger
    write_study(study, QUARTER)
    assert ran(snakemake(study, "npv.txt", "ledger.parquet")) == {"publish", "published_file", "npv", "ledger"}
    assert npv(study) == CHEAP and (study / "ledger.parquet").read_bytes() == cheap_ledger


@pytest.mark.slow
def test_no_rule_runs_again_while_the_published_run_is_the_same(study):
    targets = ("all", "npv.txt", "ledger.parquet")
    assert IDLE in snakemake(study, *targets)
    write_study(study, DEARER)
    assert {"publish", "npv"} <= ran(snakemake(study, "-n", *targets))
    write_study(study, QUARTER)
    os.utime(study / PRICES, (4e9, 4e9))
    wattworth("run", study)
    wattworth("gc", "--study", study)
    assert IDLE in snakemake(study, *targets)
    edit(study / HUT, "years: 10", "years: 10  # A comment.")
    assert ran(snakemake(study, *targets)) == {"outcome", "all"} and len(records(study)) == 2
    shutil.rmtree(study / ".snakemake")
    assert IDLE in snakemake(study, *targets)


@pytest.mark.slow
def test_a_rule_follows_a_run_that_wattworth_published_and_dates_in_the_future(study):
    wattworth("run", write_study(study, DEARER))
    snakemake(study, "npv.txt", "folders.txt")
    assert npv(study) == DEAR
    for path in (study / "results").glob("*.*"):
        os.utime(path, (4e9, 4e9))
    shutil.rmtree(study / ".snakemake")
    write_study(study, QUARTER | {"config/scenarios/twin.yaml": "extends: hut\n"})
    snakemake(study, "npv.txt", "folders.txt")
    assert npv(study) == CHEAP and (study / "folders.txt").read_text().split() == ["own", "twin"]


@pytest.mark.slow
def test_a_rule_that_follows_a_file_which_has_gone_fails(study):
    (study / "config/scenarios/own.yaml").unlink()
    assert "This run has no results/scenarios/own/yearly.parquet" in snakemake(study, "ledger.parquet", expect=1)


@pytest.mark.slow
def test_a_failed_publish_keeps_the_old_files(study):
    before = published(study)
    write_study(study, DEARER)
    shutil.move(study / "data/history/objects", study / "objects")
    (study / "data/history/objects").write_text("in the way")
    snakemake(study, "results/metrics.parquet", expect=1)
    assert published(study) == before
    (study / "data/history/objects").unlink()
    shutil.move(study / "objects", study / "data/history/objects")
    snakemake(study, "npv.txt")
    assert npv(study) == DEAR


@pytest.mark.slow
def test_a_failed_scenario_fails_each_run_and_the_others_are_published(study):
    write_study(study, DEARER | {"config/scenarios/bad.yaml": COTTAGE, "data/weather.csv": cloudy_year()[:9000]})
    for _ in range(2):
        assert "Failed: bad" in snakemake(study, expect=1)
        assert metrics(study)["own", "npv"] == DEAR
    assert "All is intact" in wattworth("verify", "--study", study)


@pytest.mark.slow
def test_wattworth_run_makes_the_studys_default_target_and_publishes_whatever_that_is(study):
    edit(study / "Snakefile", "rules.all_results.input,", '"npv.txt",')
    assert "own" in wattworth("run", write_study(study, DEARER))
    assert npv(study) == DEAR
    edit(study / "Snakefile", '"npv.txt",', '"Snakefile",')
    wattworth("run", write_study(study, QUARTER))
    assert metrics(study)["own", "npv"] == CHEAP


@pytest.mark.slow
def test_a_users_rule_that_fails_is_not_said_to_have_kept_the_earlier_results(study):
    edit(study / "Snakefile", "rules.all_results.input,", '"ledger.parquet",')
    edit(study / "Snakefile", "cp {input} {output}", "false")
    assert "Its results are published" in wattworth("run", write_study(study, DEARER), expect=1)


def test_a_snakefile_for_something_else_is_left_alone(study):
    write_study(study, DEARER | {"Snakefile": 'rule all:\n    shell: "touch touched; wattworth run"\n'})
    assert "is not run" in wattworth("run", study)
    assert metrics(study)["own", "npv"] == DEAR and not (study / "touched").exists()


@pytest.mark.slow
def test_the_target_of_a_stage_makes_that_stage_and_nothing_later(tmp_path):
    write_study(tmp_path, {"config/scenarios/roof.yaml": COTTAGE, "data/weather.csv": cloudy_year()})
    snakemake(tmp_path, "all_pv", "-s", SNAKEFILE)
    assert {stage for stage, *_ in stored(tmp_path)} == {"weather", "irradiance", "pv"}
    assert not published(tmp_path)
    assert IDLE in snakemake(tmp_path, "all_pv", "all_weather", "all_wind", "-s", SNAKEFILE)


MODULES = """
import wattworth

rule all:
    input: "npv.parquet", "./base/results/report.html", "free money/results/report.html"

module base:
    snakefile: wattworth.SNAKEFILE
    prefix: "./base"

module free:
    snakefile: wattworth.SNAKEFILE
    prefix: "free money"
    config: {"discount_rate": 0}

use rule * from base as base_*
use rule * from free as free_*

rule copy:
    input: rules.base_publish.output.metrics
    output: "npv.parquet"
    shell: "cp {input} {output}"
"""


@pytest.mark.slow
def test_modules_under_prefixes_run_the_study_there_or_else_the_one_here(tmp_path):
    write_study(tmp_path, QUARTER | {"Snakefile": MODULES})
    base = write_study(tmp_path / "base", QUARTER)
    snakemake(tmp_path)
    assert metrics(base)["middling", "npv"] == CHEAP and not (tmp_path / "results").exists()
    assert metrics(tmp_path / "free money")["middling", "npv"] == pytest.approx(2000 * 4 * 10 - 50000)
    assert IDLE in snakemake(tmp_path)
    write_study(base, DEARER)
    assert not {name for name in ran(snakemake(tmp_path)) if name.startswith("free_")}
    assert metrics(base)["middling", "npv"] == DEAR
    assert (tmp_path / "npv.parquet").read_bytes() == (base / "results/metrics.parquet").read_bytes()
    wattworth("run", tmp_path, "--set", "model.capex=0")
    assert metrics(tmp_path / "free money")["middling", "npv"] == pytest.approx(2000 * 4 * 10)


@pytest.mark.slow
def test_a_module_without_a_prefix_and_the_conda_flag(tmp_path):
    module = "import wattworth\nmodule w:\n    snakefile: wattworth.SNAKEFILE\n    config: config\nuse rule * from w\n"
    snakemake(write_study(tmp_path, QUARTER | {"Snakefile": module}), "--sdm", "conda", "--config", "years=1")
    assert metrics(tmp_path)["middling", "npv"] == pytest.approx(2000 * 4 * (0.5 + 0.5 / 1.1) - 50000)


@pytest.mark.slow
def test_snakemakes_report_holds_the_figures_pages_and_tables(study):
    write_study(study, {"config/scenarios/swept.yaml": "extends: hut\nsweep: {years: [5, 10]}\n"})
    wattworth("run", study)
    snakemake(study, "--report", "report.zip")
    with zipfile.ZipFile(study / "report.zip") as archive:
        held = {archive.read(name) for name in archive.namelist()}
    files = published(study)
    wanted = {name for name in files if name.endswith((".png", ".html", ".xlsx")) or re.fullmatch(r"\w+.parquet", name)}
    assert wanted >= {"figures/sweep-swept-npv.png", "scenarios/own/report.html", "metrics.parquet"}
    assert {name for name in wanted if files[name] not in held} == set()


@pytest.mark.slow
def test_what_would_be_stale_without_a_word_is_refused(study):
    before = published(study)
    write_study(study, DEARER | {"late.yaml": "discount_rate: 0.5\nmine: 1\n"})
    with (study / "Snakefile").open("a") as snakefile:
        snakefile.write('configfile: "late.yaml"\n')
        for number, path in enumerate(("results", "./results/metrics.parquet", study / "results/report.html")):
            snakefile.write(f'rule r{number}:\n    input: "{path}", "./results/mine.txt"\n    shell: "true"\n')
    output = snakemake(study, "r2", expect=2)
    assert "discount_rate came into the config after" in output and "mine came" not in output
    assert re.findall(r"(?m)^rule (r\d): The input", output) == ["r0", "r1", "r2"]
    assert "Write results/metrics.parquet." in wattworth("run", study, expect=2)
    assert published(study) == before


@pytest.mark.slow
def test_snakemake_deletes_nothing_of_the_users(study):
    offer = write_study(study, {"results/scenarios/own/offer.pdf": "mine"}) / "results/scenarios/own/offer.pdf"
    (study / "results/scenarios/own/link").symlink_to("nowhere")
    assert IDLE in snakemake(study)
    assert "published_folder" in ran(snakemake(study, "folders.txt", "--forceall"))
    assert str(offer.relative_to(study)) in snakemake(study, "folders.txt", "--delete-all-output", expect=2)
    write_study(study, {"results/results.xlsx": "typed into"})
    assert "results/results.xlsx" in snakemake(study, "--delete-all-output", expect=2)
    assert "Kept: results/results.xlsx" in wattworth("run", study)
    (study / "config/scenarios/own.yaml").unlink()
    assert "This run has no results/scenarios/own" in snakemake(study, "results/scenarios/own", expect=1)
    snakemake(study, "--delete-all-output")
    assert sorted(path.name for path in offer.parent.iterdir()) == ["link", "offer.pdf"]
    assert (offer.parent / "link").is_symlink() and not (study / "results/report.html").exists()


@pytest.mark.slow
def test_snakemake_puts_no_old_table_back_when_publishing_is_killed(study):
    killer = (
        "import os, sys\n"
        "def kill(event, paths):\n"
        "    if event == 'os.rename' and str(paths[1]) == 'results/manifest.json':\n"
        "        os._exit(9)\n"
        "sys.addaudithook(kill)\n"
    )
    write_study(study, DEARER | {"hook/sitecustomize.py": killer})
    path = os.pathsep.join([str(study / "hook"), os.environ.get("PYTHONPATH", "")])
    wattworth("run", study, expect=1, env={"PYTHONPATH": path})
    left = published(study)
    assert "manifest.json" not in left and metrics(study)["own", "npv"] == DEAR
    wattworth("run", study)
    assert published(study).items() > left.items() and not (study / "results/kept").exists()


@pytest.mark.slow
def test_a_users_unfinished_output_beside_the_figures_is_made_again(study):
    with (study / "Snakefile").open("a") as snakefile:
        snakefile.write('rule pdf:\n    output: "results/figures/mine.pdf"\n    shell: "echo whole > {output}"\n')
    mark = f".snakemake/incomplete/{urlsafe_b64encode(b'results/figures/mine.pdf').decode()}"
    write_study(study, {"results/figures/mine.pdf": "half", mark: "{}"})
    snakemake(study, "results/figures/mine.pdf", "--rerun-incomplete")
    assert (study / "results/figures/mine.pdf").read_text() == "whole\n"
