"""A tariff as numbers in the project's currency."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Protocol, TypeAlias

import numpy as np

from wattworth.billing.settings import Priced, Regime, TariffSettings
from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError, Problem
from wattworth.core.schedule import Horizon, Schedule

BUY = "tariff.buy"
Run: TypeAlias = tuple[str, Regime | None, slice]


class Values(Protocol):
    """The numbers behind dotted keys, with a first axis of designs."""

    @property
    def horizon(self) -> Horizon:
        """The project's years and money."""

    def number(self, key: str) -> Floats:
        """A numeric setting."""

    def schedule(self, key: str) -> Floats:
        """A schedule over years 0 to T."""


@dataclass(frozen=True)
class Rates:
    """The price of a step is `KEY.level` times `shapes[KEY]`, plus `KEY.flat`. A flat price has no shape or level."""

    tariff: TariffSettings
    horizon: Horizon
    regimes: tuple[Run, ...]
    """Each run of operating years, with the dotted key and the settings of its regime, if it has one."""
    shapes: Mapping[str, Floats]
    yearly: Mapping[str, Floats]
    """Each has a row for each operating year, and a column for each design or one that they share."""
    heats_with_fuel: bool = False
    """Whether the customer forgoes the tiers for electric heating."""

    @property
    def count(self) -> int:
        """How many designs there are."""
        return max((values.shape[-1] for values in self.yearly.values()), default=1)

    def take(self, chosen: Ints) -> "Rates":
        """The rates of some designs."""
        differing = {key: np.take(values, chosen, -1) for key, values in self.yearly.items() if values.shape[-1] > 1}
        return replace(self, yearly={**self.yearly, **differing})

    def export_floor(self) -> Floats:
        """By year and design, the lowest value of the shape at which the price is not negative."""
        floors = [
            self._floor(key, years) if regime else np.full((years.stop - years.start, 1), np.inf)
            for key, regime, years in self.regimes
        ]
        return joined(floors, axis=0)

    def _floor(self, key: str, years: slice) -> Floats:
        flat = self.yearly[f"{key}.flat"][years]
        always_or_never = np.where(flat >= 0, -np.inf, np.inf)
        if key not in self.shapes:
            return always_or_never
        level = self.yearly[f"{key}.level"][years]
        floor = np.where(level > 0, -flat / np.where(level > 0, level, 1), always_or_never)
        if not flat.any():
            return floor
        # Raised to a price that occurs, so that designs which export in the same hours are dispatched once.
        prices = np.append(np.unique(self.shapes[key]), np.inf)
        return prices[np.searchsorted(prices, floor)]


def joined(runs: list[Floats], axis: int) -> Floats:
    """Runs of years as one array, though only some of them may differ between designs."""
    if len(runs) == 1:
        return runs[0]
    count = max(run.shape[-1] for run in runs)
    return np.concatenate([np.broadcast_to(run, (*run.shape[:-1], count)) for run in runs], axis=axis)


def rates_of(tariff: TariffSettings, values: Values, series: Mapping[str, Signals], timeline: Timeline) -> Rates:
    """The tariff's rates. `series` holds the results of the prices stage, by dotted key."""
    shapes, yearly = {}, {}
    for key, block in tariff.priced().items():
        if block.price_per_kwh is not None:
            yearly[f"{key}.flat"] = values.schedule(f"{key}.price_per_kwh")
            continue
        read = series.get(f"{key}.hourly_price")
        shapes[key], currency = _shape(block, read, timeline)
        source = f"{key}.hourly_price" if block.hourly_price else f"{key}.price_table"
        yearly[f"{key}.flat"] = values.schedule(f"{source}.markup_per_kwh")
        yearly[f"{key}.level"] = _growth(block, source, read, values) * _exchange(currency, source, values)
    keys = [f"tariff.sell.{name}.tax_rate" for name in tariff.sell]
    if tariff.buy:
        keys += [f"{BUY}.fixed_per_month", f"{BUY}.network_price_per_kwh"]
        keys += [f"{BUY}.tiers.{index}.price_per_kwh" for index in range(len(tariff.buy.tiers))]
    yearly |= {key: values.schedule(key) for key in keys}
    by_year = {key: np.ascontiguousarray(amounts[:, 1:].T) for key, amounts in yearly.items()}
    return Rates(tariff, values.horizon, tuple(_runs(tariff, values.horizon)), shapes, by_year)


def _runs(tariff: TariffSettings, horizon: Horizon) -> Iterator[Run]:
    first = 0
    for name, run in groupby(map(tariff.regime_in, horizon.calendar_years[1:].tolist())):
        years = slice(first, first + len(list(run)))
        yield f"tariff.sell.{name}", None if name is None else tariff.sell[name], years
        first = years.stop


def _shape(block: Priced, read: Signals | None, timeline: Timeline) -> tuple[Floats, str | None]:
    if table := block.price_table:
        return np.array(table.per_kwh)[timeline.month - 1, timeline.hour], table.currency
    if read is None:
        raise LookupError("The prices stage has not read this file.")
    return read.columns["price_per_kwh"], str(read.facts.get("currency", "")) or None


def _growth(block: Priced, source: str, read: Signals | None, values: Values) -> Floats:
    horizon, scale = values.horizon, values.number(f"{source}.scale")
    parts = {"growth_rate": values.number(f"{source}.growth_rate"), "scale": scale}
    if read is None or read.columns["price_per_kwh"].ndim == 1:
        level = block.hourly_price or block.price_table
        return horizon.unconverted(Schedule(1.0, base_year=level.base_year if level else None), **parts)
    last_read = int(read.facts["last_year"])
    grown = horizon.unconverted(Schedule(1.0, base_year=last_read), **parts)
    return np.where(horizon.calendar_years > last_read, grown, scale[:, np.newaxis])


def _exchange(currency: str | None, source: str, values: Values) -> Floats | float:
    if currency is None or currency == values.horizon.currency:
        return 1.0
    if currency not in values.horizon.exchange_rates:
        raise InputError(missing_rate(currency, values.horizon.currency, source))
    return values.schedule(f"exchange_rates.{currency}")


def missing_rate(currency: str, own_currency: str, key: str) -> Problem:
    """The fault of hourly prices in money that cannot be converted."""
    fix = f"Add exchange_rates: {{{currency}: RATE}}, in {own_currency} per {currency}."
    return Problem(f"is in {currency}, but exchange_rates has no {currency}.", fix, key)
