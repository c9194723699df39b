"""Equipment as money sees it: what is bought, and when it is bought again.

A unit ends when its age or its use reaches the limit, and its successor is paid for at the end of that year.
"""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats, per_design, same
from wattworth.core.equipment import Equipment
from wattworth.core.schedule import Schedule
from wattworth.load.heating_settings import HeatSource

_ROUNDING = 1e-9
_UNUSED = 1e-15
"""Stands in for no use at all, which would give an endless life."""


@dataclass(frozen=True)
class Wear:
    """The state of one piece of equipment in each design, at the end of a year."""

    age_years: Floats = same(0.0)
    used_fraction: Floats = same(0.0)
    """The share of its cycles or running hours that is spent."""
    renewals: Floats = same(0.0)
    """How many were bought in this year."""

    def after_year(self, used_fraction: Floats, life_years: Floats) -> "Wear":
        """A year later. Its use is spread evenly, so a unit that ends leaves the rest of the year to its successors."""
        years_of_use = 1 / np.maximum(used_fraction, _UNUSED)
        rest = 1 - np.minimum((1 - self.used_fraction) * years_of_use, life_years - self.age_years)
        life = np.minimum(years_of_use, life_years)
        ended, further = rest >= -_ROUNDING, np.floor(np.maximum(rest, 0) / life + _ROUNDING)
        age = np.where(ended, np.maximum(rest - further * life, 0), self.age_years + 1)
        return Wear(age, np.where(ended, age * used_fraction, self.used_fraction + used_fraction), ended + further)


@dataclass(frozen=True)
class Asset:
    """One piece of equipment in each design."""

    settings: Equipment
    size: Floats
    """At zero it is absent."""
    rated_kw: Floats
    """The power on which its upkeep per kW is due."""
    unit_prices: tuple[tuple[Schedule, Floats], ...]
    """Each price that grows with size, and how many of its unit there are."""
    used_fraction: Floats | None = None
    """By operating year and design, the share of its cycles or running hours that is spent."""

    def lives(self, years: int) -> tuple[Floats, Floats]:
        """How many are bought again in each of the years 0 to T, and the share of a life that is left at the end."""
        year, life_years = np.arange(years + 1), per_design(self.settings.life_years, np.inf)
        if self.used_fraction is None:
            life = np.where(np.isinf(life_years), years, life_years).astype(np.int64)
            due = (year % life[:, np.newaxis] == 0) & (year > 0) & (year < years)
            return due.astype(np.float64), -years % life / life
        renewals, wear = np.zeros((max(self.used_fraction.shape[-1], len(life_years)), years + 1)), Wear()
        for ended, used in enumerate(self.used_fraction, 1):
            wear = wear.after_year(used, life_years)
            renewals[:, ended] = wear.renewals
        # A life that ends on the project's last day needs no successor.
        needless = wear.age_years <= _ROUNDING
        renewals[:, -1] -= needless
        spent = np.clip(np.maximum(wear.age_years / life_years, wear.used_fraction), 0, 1)
        return renewals, np.where(needless, 0.0, 1 - spent)


def renewed_after(life: float | None, ageing_rate: Floats) -> Floats:
    """A life as dispatch sees it. Unless it ages, new equipment works like the old, so its life is money alone."""
    return np.where(ageing_rate > 0, per_design(life, np.inf), np.inf)


def heat_source_asset(source: HeatSource) -> Asset:
    """One without a stated capacity has only its fixed cost."""
    rated_kw = per_design(source.capacity_kw, 0)
    return Asset(source, per_design(source.capacity_kw, 1), rated_kw, ((source.capex_per_kw, rated_kw),))
