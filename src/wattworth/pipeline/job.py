"""One Snakemake job: `python -m wattworth.pipeline.job STUDY JOB [STAGE...]`. Stages limit it to their rows."""

import atexit
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from wattworth.core.errors import ChangedFileError, InputError
from wattworth.pipeline.planning.code import Code
from wattworth.pipeline.store.results import DamagedStoreError, Store, crashes_as_failures, stage_of
from wattworth.pipeline.store.specs import JobSpec, read_spec

_WHOLE_STUDY = ("tables", "compare", "report", "workbook", "figures", "pages", "proposals")
"""A fault of these stages is no scenario's, so it fails the job."""


def run_job(spec: JobSpec, store: Store, stages: Sequence[str] = ()) -> None:
    """Make each row that the store lacks. Bad input is stored as that row's result."""
    code = Code(store.root)
    for row in spec.rows:
        if store.has(row.ref) or (stages and stage_of(row.ref) not in stages):
            continue
        with store.writing(row.ref) as folder:
            try:
                with crashes_as_failures(not row.ref.startswith(_WHOLE_STUDY)):
                    row.work.run(folder, store)
            except InputError as error:
                store.keep_failure(folder, error)
            if code.key("wattworth.pipeline.job", *row.modules) != row.code:
                raise ChangedFileError("The code or libraries are not those that this run was planned with. Run again.")


if __name__ == "__main__":
    # Much of a short job goes on the collector's passes over what its imports made, while it runs and as it exits.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        store = Store(Path(sys.argv[1]))
        run_job(read_spec(store.spec_path(sys.argv[2]), store), store, sys.argv[3:])
    except (OSError, DamagedStoreError, ChangedFileError) as failure:
        sys.exit(f"wattworth: {failure}")
