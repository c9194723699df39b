"""The product as it is installed, away from the checkout."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from support.studies_on_disk import CHECKOUT, OFF_GRID_NPV, metrics
from wattworth.pipeline.planning.plan import SHARED, STAGES

BUNDLED = ("Snakefile", "workflow/", "profiles/", "config/", "data/")


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, cwd=CHECKOUT)
    return next(folder.glob("*.whl"))


def test_the_wheel_carries_the_workflow_and_the_examples_and_nothing_that_runs_leave(wheel):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("not a git checkout")
    tracked = run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT).splitlines()
    names = zipfile.ZipFile(wheel).namelist()
    carried = {name.removeprefix("wattworth/bundle/") for name in names if name.startswith("wattworth/bundle/")}
    assert carried == {path for path in tracked if path.startswith(BUNDLED)}
    assert {path.removeprefix("src/") for path in tracked if path.startswith("src/")} <= set(names)


def test_the_slurm_profile_sets_only_what_is_read():
    """The plugin accepts settings that it never looks at, and Snakemake resources for rules that do not exist."""
    if not (plugin := importlib.util.find_spec("snakemake_executor_plugin_slurm")):
        pytest.skip("the Slurm plugin is not installed")
    source = "".join(path.read_text() for path in Path(plugin.origin).parent.glob("*.py"))
    read = set(re.findall(r"settings\.(\w+)", source))
    profile = YAML(typ="safe").load(CHECKOUT / "profiles/slurm/config.yaml")
    assert {key.removeprefix("slurm-").replace("-", "_") for key in profile if key.startswith("slurm-")} <= read
    assert set(profile["set-resources"]) == {SHARED, *STAGES}


def test_ci_names_the_steps_that_a_lone_clone_skips(tmp_path):
    (tmp_path / "clone/.ci").mkdir(parents=True)
    shutil.copy(CHECKOUT / ".ci/run", tmp_path / "clone/.ci")
    # The steps that need nothing from outside are stood in for.
    for program in ("bin/make", "bin/git", "bin/chromium", "bin/soffice", "clone/.ci/environment", "clone/.ci/slurm"):
        (tmp_path / program).parent.mkdir(exist_ok=True)
        (tmp_path / program).write_text('#!/bin/sh\necho "$* with ${WATTWORTH_SAMPLES:-no samples}"\n')
        (tmp_path / program).chmod(0o755)
    command = ("env", f"PATH={tmp_path / 'bin'}:{os.environ['PATH']}", "bash", "clone/.ci/run")
    steps, _, summary = run(*command, cwd=tmp_path).partition("== Done")
    assert "test with no samples" in steps
    assert steps.count("Skipped") == summary.count("Skipped") == 3
    assert "Acceptance studies" in summary and "lowest versions" in summary

    (tmp_path / "shared/samples").mkdir(parents=True)
    steps, _, summary = run(*command, cwd=tmp_path).partition("== Done")
    assert "test with no samples" not in steps
    assert summary.count("Skipped") == 2


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_init_and_run_in_a_folder_with_a_space_and_cyrillic(wheel, tmp_path, source):
    home = tmp_path / "моє оточення"
    run(sys.executable, "-m", "venv", home, cwd=tmp_path)
    python = home / "bin/python"
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        wheel if source == "wheel" else f"git+{CHECKOUT.as_uri()}",
        cwd=tmp_path,
    )
    # The libraries are borrowed, to save minutes. `.ci/environment` installs them all afresh.
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=tmp_path).strip()
    (home / packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    assert str(home) in run(python, "-c", "import wattworth; print(wattworth.__file__)", cwd=tmp_path)

    study = tmp_path / "моя хата"
    run(home / "bin/wattworth", "init", study, cwd=tmp_path)
    for path in (study / "config/scenarios").iterdir():
        if path.name != "greensboro-2021.yaml":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    (study / "config/scenarios/hut.yaml").write_text("extends: off-grid\n")
    assert "report.html" in run(home / "bin/wattworth", "run", cwd=study)
    assert metrics(study)["hut", "npv"] == pytest.approx(OFF_GRID_NPV, abs=0.01)
    assert list(study.glob("results/scenarios/greensboro-2021/figures/*.png"))
