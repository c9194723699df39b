"""Equipment as money sees it: what is bought, and when it is bought again.

That is at the end of the year in which its age or its use reaches the limit.
"""

from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats, per_design, same
from wattworth.core.equipment import Equipment
from wattworth.core.schedule import Schedule
from wattworth.load.heating_settings import HeatSource

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Wear:
    """The state of one piece of equipment in each design, at the end of a year."""

    age_years: Floats = same(0.0)
    used_fraction: Floats = same(0.0)
    """The share of its cycles or running hours that is spent."""
    renewals: Floats = same(0.0)
    """How many were bought in this year."""

    def after_year(self, used_fraction: Floats, life_years: Floats) -> "Wear":
        """A year later. One that wore out within the year leaves the rest of that year's use to its successor."""
        used = self.used_fraction + used_fraction
        worn_out = np.floor(used + _ROUNDING)
        too_old = (self.age_years + 1 >= life_years) & (worn_out == 0)
        renewals = worn_out + too_old
        return Wear(np.where(renewals > 0, 0, self.age_years + 1), np.where(too_old, 0, used - worn_out), renewals)


@dataclass(frozen=True)
class Asset:
    """One piece of equipment in each design."""

    settings: Equipment
    size: Floats
    """At zero it is absent."""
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
        renewals[:, -1] = 0
        spent = np.clip(np.maximum(wear.age_years / life_years, wear.used_fraction), 0, 1)
        return renewals, np.where(wear.renewals > 0, 0.0, 1 - spent)


def renewed_after(life: float | None, ageing_rate: Floats) -> Floats:
    """A life as dispatch sees it. Unless it ages, new equipment works like the old, so its life is money alone."""
    return np.where(ageing_rate > 0, per_design(life, np.inf), np.inf)


def heat_source_asset(source: HeatSource) -> Asset:
    """One without a stated capacity has only its fixed cost."""
    return Asset(source, per_design(source.capacity_kw, 1), ((source.capex_per_kw, per_design(source.capacity_kw, 0)),))
