"""Tables by year that show how ledger items come about. The page gives their values, and the workbook their formulas.

A formula is a spreadsheet's, with the name of a column, figure or ledger item in braces: `{rate}` is the cell of the
same year, `{debt:3}` that of year 3, and `{bought:0:4}` the range of the years 0 to 4.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.text import Text


@dataclass(frozen=True)
class WorkedColumn:
    """A value for each year of the ledger, with NaN for none."""

    term: Term
    values: Floats
    formulas: tuple[str, ...] = ()
    """One for each year, or an empty text where the value is just given. With none at all, it is a column of inputs."""


@dataclass(frozen=True)
class WorkedFigure:
    """A single number above the table. Without a formula it is an input."""

    term: Term
    value: float
    formula: str = ""


@dataclass(frozen=True)
class Working:
    """One table."""

    title: Text
    remark: Text
    shown: tuple[Term, ...]
    """The columns of the yearly table that the page gives."""
    columns: tuple[WorkedColumn, ...] = ()
    """Those of the workbook, with each step."""
    figures: tuple[WorkedFigure, ...] = ()
    items: Mapping[Term, tuple[str, ...]] = field(default_factory=dict)
    """The formulas of the ledger items that follow from it."""
    last_year: int | None = None
    """Where the page's table ends, if the later years say nothing."""
