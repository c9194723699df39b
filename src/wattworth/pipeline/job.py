"""One Snakemake job: `python -m wattworth.pipeline.job SPEC`, in the study's folder."""

import atexit
import gc
import sys
from pathlib import Path

from wattworth.core.errors import ChangedFileError, InputError
from wattworth.pipeline.planning.code import Code
from wattworth.pipeline.store.results import DamagedStoreError, Store, crashes_as_failures
from wattworth.pipeline.store.specs import JobSpec, read_spec

_WHOLE_STUDY = ("tables", "compare", "report", "workbook", "figures", "pages")
"""A fault of these stages is no scenario's, so it fails the job."""


def run_job(spec: JobSpec, store: Store) -> None:
    """Make each row that the store lacks. Bad input is stored as that row's result."""
    code = Code(store.root)
    for row in spec.rows:
        if store.has(row.ref):
            continue
        with store.writing(row.ref) as folder:
            try:
                with crashes_as_failures(not row.ref.startswith(_WHOLE_STUDY)):
                    row.work.run(folder, store)
            except InputError as error:
                store.keep_failure(folder, error)
            if code.key("wattworth.pipeline.job", *row.modules) != row.code:
                raise ChangedFileError("The code or libraries are not those that this run was planned with. Run again.")
    if not store.has(spec.ref):
        with store.writing(spec.ref):
            pass


if __name__ == "__main__":
    # Much of a short job goes on the collector's passes over what its imports made, while it runs and as it exits.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        run_job(read_spec(Path(sys.argv[1]), Store(Path())), Store(Path()))
    except (OSError, DamagedStoreError, ChangedFileError) as failure:
        sys.exit(f"wattworth: {failure}")
