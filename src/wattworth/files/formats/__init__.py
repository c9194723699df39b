"""The exports of devices, utilities and markets. Each module here is one format, and needs no registering.

It has `from_bytes(content, name)`, `from_grid(grid, name)` or `from_table(table)`, which give a `SeriesLayout`, or
None for another's file. They are asked in that order.
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any

from wattworth.files.content import first_reading
from wattworth.files.formats.declaration import SeriesLayout


@cache
def _readers(function: str) -> list[Callable[..., SeriesLayout | None]]:
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    # A shape such as one row a day fits many makers' files, so those come first.
    modules.sort(key=lambda module: getattr(module, "IS_A_SHAPE", False))
    return [getattr(module, function) for module in modules if hasattr(module, function)]


def first_to_know(function: str, name: str, *content: Any) -> SeriesLayout | None:
    """What the first format that knows a file says of it."""
    fix = "Export it again, and leave it as it is."
    return first_reading(_readers(function), name, "an export of {Module}", fix, *content)
