"""The NumPy arrays that pass between layers, and settings and records with a value for each of many designs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any, Self, TypeAlias, cast, overload

import numpy as np
from numpy.typing import NDArray

ALL_DESIGNS = {"all_designs": True}
"""The metadata of a field that is the same for all designs, though it holds arrays."""

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Times: TypeAlias = NDArray[np.datetime64]


class PerDesign(float):
    """Stands in a setting's place with a value for each design.

    As a plain number it is NaN, so code that forgets `per_design` fails, and never answers for the wrong design.
    """

    values: Floats

    def __new__(cls, values: Floats) -> Self:
        """One value for each design."""
        number = super().__new__(cls, "nan")
        number.values = values
        return number


@overload
def per_design(value: float) -> Floats: ...
@overload
def per_design(value: float | None, default: float) -> Floats: ...
def per_design(value: float | None, default: float | None = None) -> Floats:
    """A setting's value in each design, or one that they share. One that may be left out needs a default."""
    if isinstance(value, PerDesign):
        return value.values
    return np.array([default if value is None else value], dtype=np.float64)


def same(value: float) -> Floats:
    """The default of a field over designs: one value that they share."""
    return field(default_factory=lambda: np.full(1, value))


@dataclass(frozen=True, eq=False)
class ByDesign:
    """A record whose arrays end in an axis with an entry for each design, or one that they share."""

    def mapped(self, change: Callable[[NDArray[Any]], NDArray[Any]]) -> Self:
        """The same record with each array changed, also in the records that it holds."""
        return replace(
            self, **{name: _mapped(getattr(self, name), change) for name in _by_design(cast(Any, type(self)))}
        )

    def arrays(self) -> Iterator[NDArray[Any]]:
        """Its arrays, with those of the records that it holds."""
        for name in _by_design(cast(Any, type(self))):
            for value in held if type(held := getattr(self, name)) is tuple else (held,):
                if isinstance(value, ByDesign):
                    yield from value.arrays()
                elif isinstance(value, np.ndarray):
                    yield value

    @cached_property
    def count(self) -> int:
        """How many designs there are."""
        return max((int(values.shape[-1]) for values in self.arrays()), default=1)

    def take(self, chosen: Ints) -> Self:
        """These designs, which may repeat."""
        return self.mapped(lambda values: values if values.shape[-1] == 1 else np.take(values, chosen, -1))


@cache
def _by_design(kind: Any) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.metadata != ALL_DESIGNS)


def _mapped(value: Any, change: Callable[[NDArray[Any]], NDArray[Any]]) -> Any:
    if type(value) is tuple:
        return tuple(_mapped(entry, change) for entry in value)
    if isinstance(value, ByDesign):
        return value.mapped(change)
    return change(value) if isinstance(value, np.ndarray) else value


def as_slice(chosen: Ints) -> slice | Ints:
    """Rising positions as a slice, if they leave no gap. That is read and written several times faster."""
    return slice(chosen[0], chosen[-1] + 1) if chosen[-1] - chosen[0] + 1 == len(chosen) else chosen


def distinct(arrays: Iterable[NDArray[Any]], count: int) -> tuple[Ints, Ints]:
    """The first of each set of designs that agree in all these arrays, and the place of each design among those."""
    rows = (row for values in arrays if values.shape[-1] > 1 for row in np.atleast_2d(values))
    if not (differing := [row for row in rows if (row != row[0]).any()]):
        return np.zeros(1, dtype=np.int64), np.zeros(count, dtype=np.int64)
    table = np.ascontiguousarray(np.transpose(differing))
    _, first, which = np.unique(table.view(f"V{table.strides[0]}").ravel(), return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[which]


@dataclass(frozen=True, eq=False)
class Chance(ByDesign):
    """What was drawn for each design. Without a draw, project years cycle through those of weather and outages."""

    weather_years: Ints | None = None
    """By operating year and design, the year of the timeline that is replayed."""
    outage_years: Ints | None = None
    """Likewise, the realisation of any random outages."""

    def replayed(self, years: int, choices: int) -> Ints:
        """The years of weather for a project of this length, on a timeline of so many years."""
        return _drawn_or_in_turn(self.weather_years, years, choices)

    def realised(self, years: int, choices: int) -> Ints:
        """Likewise, the years of outages."""
        return _drawn_or_in_turn(self.outage_years, years, choices)


def _drawn_or_in_turn(drawn: Ints | None, years: int, choices: int) -> Ints:
    return np.arange(years)[:, np.newaxis] % choices if drawn is None else drawn[:years] % choices


NO_CHANCE = Chance()


def joined(runs: Sequence[Floats], axis: int) -> Floats:
    """Runs of years as one array, though only some of them may differ between designs."""
    if len(runs) == 1:
        return runs[0]
    count = max(run.shape[-1] for run in runs)
    return np.concatenate([np.broadcast_to(run, (*run.shape[:-1], count)) for run in runs], axis=axis)


def in_sequence(monthly: Floats) -> Floats:
    """Amounts by month, year and design, with a row for each month of the project."""
    return monthly.swapaxes(0, 1).reshape(-1, monthly.shape[-1])


def by_month(sequence: Floats) -> Floats:
    """The reverse of `in_sequence`."""
    return sequence.reshape(-1, 12, sequence.shape[-1]).swapaxes(0, 1)


def without_year_0(rows: Floats) -> Floats:
    """The reverse of `with_year_0`."""
    return np.ascontiguousarray(rows[:, 1:].T)


def with_year_0(amounts: Floats) -> Floats:
    """Amounts by operating year and design, as a ledger holds them: by design and year, with nothing in year 0."""
    rows = np.zeros((amounts.shape[1], len(amounts) + 1))
    rows[:, 1:] = amounts.T
    return rows


def after_construction(amounts: Floats, years: int) -> Floats:
    """Amounts by design and year 0 to T, with so many empty years between year 0 and the first of operation."""
    return np.insert(amounts, [1] * years, 0.0, axis=-1) if years else amounts


def through_construction(rates: Floats, years: int) -> Floats:
    """Likewise for rates, which are those of year 0 until operation begins."""
    return np.insert(rates, [1] * years, rates[..., :1], axis=-1) if years else rates
