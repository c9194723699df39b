"""What equipment costs to buy, run and replace. Amounts are positive, by design and year 0 to T."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.settings import lookup
from wattworth.dispatch.designs import battery_kw, stated
from wattworth.equipment.assets import Wear
from wattworth.models.case import Case
from wattworth.models.prosumer.running import Running


@dataclass(frozen=True)
class Costs:
    """The costs of some equipment."""

    purchase: Floats
    operation: Floats
    replacement: Floats
    salvage: Floats

    @classmethod
    def none(cls, years: int) -> "Costs":
        """The costs of no equipment."""
        return cls(*np.zeros((4, 1, years + 1)))

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def net(self) -> Floats:
        """All of them, less salvage."""
        return self.purchase + self.operation + self.replacement - self.salvage


@dataclass(frozen=True)
class Asset:
    """One block of equipment."""

    key: str
    size: Floats
    """At zero it is absent."""
    units: Mapping[str, Floats]
    """How many there are of the unit of each of its `capex_per_` keys."""
    used_fraction: Floats | None = None
    """The share of its cycles or running hours that each year spends."""


def new_assets(case: Case, running: Running) -> Iterator[Asset]:
    """The electrical equipment that the project buys."""
    project = case.project
    if project.pv:
        sizes = case.pv_kw()
        new_kw = sum((sizes[name] for name, face in project.pv.faces().items() if not face.existing), np.zeros(1))
        yield Asset("pv", new_kw, {"kw": new_kw})
    if project.wind and not project.wind.existing:
        yield Asset("wind", case.wind_kw(), {"kw": case.wind_kw()})
    if project.inverter and not project.inverter.existing:
        yield Asset("inverter", case.number("inverter.rated_kw"), {"kw": case.number("inverter.rated_kw")})
    if project.battery and not project.battery.existing:
        capacity = case.number("battery.capacity_kwh")
        used = _used(running.yearly["cycles"], case.number("battery.life_cycles"))
        yield Asset("battery", capacity, {"kwh": capacity, "kw": battery_kw(case.number)}, used)
    if project.generator and not project.generator.existing:
        rating = case.number("generator.rated_kw")
        used = _used(running.yearly["running_hours"], case.number("generator.life_hours"))
        yield Asset("generator", rating, {"kw": rating}, used)


def heat_source(case: Case, key: str) -> Asset:
    """`heating.source` or `heating.replaces`. One without a stated capacity has only its fixed cost."""
    capacity = case.number(f"{key}.capacity_kw")
    return Asset(key, stated(capacity, 1), {"kw": stated(capacity, 0)})


def _used(use: Floats, life: Floats) -> Floats | None:
    return None if np.isnan(life).all() else use / life[:, np.newaxis]


def inflation_factors(case: Case) -> Floats:
    """What one unit of the first year's costs has grown to."""
    growth = 1 + case.schedule("model.inflation_rate")
    growth[:, :2] = 1
    return np.asarray(np.cumprod(growth, axis=-1), dtype=np.float64)


def costs_of(asset: Asset, case: Case, inflation: Floats, with_salvage: bool) -> Costs:
    """Bought in year 0, run in every later year, and bought again at the end of each life but in the last year."""

    def amounts(name: str) -> Floats:
        key = f"{asset.key}.{name}"
        return case.schedule(key) * inflation if lookup(case.project, key).plain else case.schedule(key)

    price = amounts("capex_fixed")
    for unit, count in asset.units.items():
        price = price + amounts(f"capex_per_{unit}") * count[:, np.newaxis]
    price = price * (asset.size > 0)[:, np.newaxis]
    year = np.arange(case.horizon.years + 1)
    renewals, remaining = _lives(asset, stated(case.number(f"{asset.key}.life_years"), np.inf), case.horizon.years)
    return Costs(
        purchase=price * (year == 0),
        operation=price[:, :1] * amounts("opex_rate") * (year > 0),
        replacement=price * renewals,
        salvage=price * remaining[:, np.newaxis] * (year == year[-1]) if with_salvage else np.zeros((1, len(year))),
    )


def _lives(asset: Asset, life_years: Floats, years: int) -> tuple[Floats, Floats]:
    """How many are bought again in each year, and the share of a life that is left at the end."""
    year = np.arange(years + 1)
    if asset.used_fraction is None:
        life = np.where(np.isinf(life_years), years, life_years).astype(np.int64)
        due = (year % life[:, np.newaxis] == 0) & (year > 0) & (year < years)
        return due.astype(np.float64), -years % life / life
    renewals, wear = np.zeros((max(len(asset.used_fraction), len(life_years)), years + 1)), Wear()
    for ended in range(1, years + 1):
        wear = wear.after_year(asset.used_fraction[:, ended], life_years)
        renewals[:, ended] = wear.renewals
    renewals[:, -1] = 0
    spent = np.clip(np.maximum(wear.age_years / life_years, wear.used_fraction), 0, 1)
    return renewals, np.where(wear.renewals > 0, 0.0, 1 - spent)
