"""One year of PV output netted against the household's load."""

from dataclasses import dataclass

import numpy as np

from wattworth.billing.zones import zone_factors
from wattworth.core.arrays import Floats, Ints
from wattworth.models.case import Case
from wattworth.models.published.green_tariff_pv.settings import GreenTariffSettings
from wattworth.models.yields import OperatingYear, load_kw, operating_years, pv_kw_per_kw


@dataclass(frozen=True)
class Balance:
    """A year's energy in the periods that are netted: its real hours, or each clock hour of each month."""

    pv_kwh_per_kw: Floats
    load_kwh: Floats
    zone_factor: Floats
    """The factor on the retail price, weighted by the load within the period."""
    month: Ints
    """From 0."""

    def trade(self, dc_kw: float) -> tuple[Floats, Floats]:
        """The kWh that a plant of this size exports and imports in each period."""
        surplus = dc_kw * self.pv_kwh_per_kw - self.load_kwh
        return np.maximum(surplus, 0), np.maximum(-surplus, 0)

    def totals(self, dc_kw: float) -> tuple[float, float, float]:
        """The year's exports, its imports, and its imports weighted by their zones' factors."""
        exported, imported = self.trade(dc_kw)
        return float(exported.sum()), float(imported.sum()), float((imported * self.zone_factor).sum())


def yearly_balances(settings: GreenTariffSettings, case: Case) -> list[Balance]:
    """The balance of each of the years 1 to T. Years that replay the same hours share one."""
    pv, load = pv_kw_per_kw(case), load_kw(case)
    years = operating_years(case)
    distinct = {year.key(pv, load): year for year in years}
    balances = {key: _balance(settings, year, year.of(pv), year.of(load)) for key, year in distinct.items()}
    return [balances[year.key(pv, load)] for year in years]


def _balance(settings: GreenTariffSettings, year: OperatingYear, pv: Floats, load: Floats) -> Balance:
    timeline = year.timeline
    steps = timeline.steps(year.replays)
    month = timeline.month[steps] - 1
    if settings.balance == "average_day":
        # Netting the sums of a month's hours equals netting their means and multiplying by the days.
        period = month * 24 + timeline.hour[steps]
    else:
        period = np.arange(len(load)) // (60 // timeline.step_minutes)
    zoned = load * year.of(zone_factors(settings.zones, timeline)) if settings.zones else load
    pv_kwh, load_kwh, zoned_kwh = (np.bincount(period, power) * timeline.step_hours for power in (pv, load, zoned))
    factor = np.divide(zoned_kwh, load_kwh, out=np.ones(len(load_kwh)), where=load_kwh != 0)
    months = np.zeros(len(load_kwh), dtype=np.int64)
    months[period] = month
    return Balance(np.asarray(pv_kwh, dtype=np.float64), np.asarray(load_kwh, dtype=np.float64), factor, months)
