"""`wattworth init`."""

import shutil
from pathlib import Path

from wattworth.core.errors import InputError, Problem
from wattworth.pipeline.paths import HISTORY, bundle
from wattworth.pipeline.workflow import own_snakefile
from wattworth.scenario.study_files import DOWNLOADS

_EXAMPLES = (Path("config/scenarios"), Path("config/config.yaml"))
_PROPOSALS = Path("config/proposals")
"""Never copied, since one would stop the run once the user has deleted the examples that it names."""


def start_study(folder: Path, empty: bool) -> None:
    """Copy the shipped study. Nothing that is there already is overwritten."""
    source = bundle()
    found = (
        path.relative_to(source) for top in ("config", "data") for path in (source / top).rglob("*") if path.is_file()
    )
    left_out = (HISTORY, DOWNLOADS, _PROPOSALS, *(_EXAMPLES if empty else ()))
    paths = sorted(path for path in found if not any(map(path.is_relative_to, left_out)))
    if folder.is_file():
        raise InputError(Problem("This is a file, not a folder.", "Name a new folder.", place=str(folder)))
    if taken := next((path for path in (Path("config"), *paths) if (folder / path).exists()), None):
        raise InputError(Problem(f"It has {taken} already.", "Name a new or empty folder.", place=str(folder)))
    for path in paths:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / path, folder / path)
    (folder / "config/scenarios").mkdir(exist_ok=True)
    if not own_snakefile(folder):
        shutil.copyfile(source / "Snakefile", folder / "Snakefile")
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text("/results/\n/.snakemake/\n", encoding="utf-8")
