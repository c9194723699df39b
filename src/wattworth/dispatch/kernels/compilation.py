"""Compile the kernel once, and keep it where later jobs find it."""

import hashlib
import inspect
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock, Timeout

F = TypeVar("F", bound=Callable[..., Any])

# No array is made inside the kernel, so it needs no reference counts, which would cost more than a step's arithmetic.
_OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
_LOCK_TIMEOUT_S = 30.0
"""Several times as long as compiling takes."""


def inlined(function: F) -> F:
    """Compile a part of the kernel into its caller. It must be in the caller's folder."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def compiled(function: F) -> F:
    """Compile at the first call, or load what an earlier process compiled."""
    ready: list[Callable[..., Any]] = []

    def call(*arguments: Any) -> Any:
        if not ready:
            ready.append(_load(function, tuple(map(numba.typeof, arguments))))
        return ready[0](*arguments)

    return cast(F, call)


def _load(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    source = Path(inspect.getfile(function))
    # Numba's own test of freshness is a file's date, which copies and checkouts do not keep.
    code = b"".join(file.read_bytes() for file in sorted({*source.parent.glob("*.py"), Path(__file__)}))
    digest = hashlib.sha256(code).hexdigest()[:16]
    for home in _homes(source):
        folder = home / f"{function.__name__}-{digest}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            # Numba writes its index before the code, so a second job waits here and then loads the whole.
            with FileLock(folder / "lock", timeout=_LOCK_TIMEOUT_S):
                return _cached(function, signature, folder)
        except Timeout:
            # The holder is suspended or, without flock, was killed on another node. Later jobs must not wait for it.
            with suppress(OSError):
                (folder / "lock").unlink()
            break
        except (OSError, NotImplementedError):
            continue
    return numba.njit([signature], **_OPTIONS)(function)


def _cached(function: Callable[..., Any], signature: tuple[Any, ...], folder: Path) -> Any:
    build = numba.njit([signature], cache=True, **_OPTIONS)
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return build(function)
    except (pickle.UnpicklingError, EOFError):
        for damaged in folder.rglob("*.nb[ic]"):
            damaged.unlink()
        return build(function)
    finally:
        numba.config.CACHE_DIR = configured


def _homes(source: Path) -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    yield source.parent / "__pycache__"
    if cache := os.environ.get("XDG_CACHE_HOME"):
        yield Path(cache) / "wattworth"
    elif not (home := os.path.expanduser("~")).startswith("~"):  # noqa: PTH111 (Path.home raises where there is none)
        yield Path(home) / ".cache" / "wattworth"
