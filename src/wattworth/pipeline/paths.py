"""Where things are: in a study, and in the installed package."""

from pathlib import Path

RESULTS = Path("results")
STORE = RESULTS / "store"
LOGS = RESULTS / "logs"
MANIFEST = RESULTS / "manifest.json"
METRICS = RESULTS / "metrics.parquet"
KEPT = RESULTS / "kept"
"""What a user had edited, or had put where a run must write. Nothing here is ever removed."""
WORK = RESULTS / ".work"
"""The lock, the current plan and files on their way to their places."""
SCRATCH = WORK / "scratch"
HISTORY = Path("data/history")
PRESENT_VALUES = "present_values.parquet"
"""In the store's entry of the study's tables. It is recorded, and not published."""

PACKAGE = Path(__file__).resolve().parents[1]


def bundle() -> Path:
    """The folder with the Snakefile, the profiles and the shipped study.

    An editable install keeps a frozen copy of them, so it is found from this file and not from the install.
    """
    packaged = PACKAGE / "bundle"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


SNAKEFILE = str(bundle() / "workflow/Snakefile")
