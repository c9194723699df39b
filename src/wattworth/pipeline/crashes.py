"""A fault of the program that one scenario meets must not lose the others."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from wattworth.core.errors import Problem
from wattworth.pipeline.store.entries import CrashError

_LASTING = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    NameError,
    NotImplementedError,
    RecursionError,
    StopIteration,
    TypeError,
    ValueError,
)


@contextmanager
def crashes_as_failures(enabled: bool = True) -> Iterator[None]:
    """Only faults that the same input always meets are kept. A full disk or a lack of memory fails the job."""
    try:
        yield
    except _LASTING as error:
        if not enabled:
            raise
        traceback.print_exc()
        what = f"wattworth itself failed, with {type(error).__name__}: {error}"
        raise CrashError(Problem(what, "Please report this, with the scenario and results/logs/.")) from error
