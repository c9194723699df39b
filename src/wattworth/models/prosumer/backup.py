"""What the equipment does in outages: the hours without power, how long it lasts, and what an hour of that costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wattworth.core.arrays import Chance, Flags, Floats, distinct, with_year_0
from wattworth.core.calendar.timeline import season_of
from wattworth.core.catalogue import Term
from wattworth.core.charts import Axis, Chart, Level, Line
from wattworth.core.noted import ExplainedValue, undefined, undefined_where
from wattworth.core.text import Text, say
from wattworth.dispatch.interface import LONGEST_AUTONOMY_HOURS, Conditions
from wattworth.dispatch.strategies import strategy_for
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.ledger import Books
from wattworth.models.prosumer.peak_power import PowerCheck
from wattworth.models.prosumer.settings import ProsumerSettings, critical_appliances
from wattworth.models.prosumer.situations import NEGLIGIBLE_KWH, Totals

TOO_FEW = say("The hours without power rest on the mean load of each step, so they may be too few.")

_NEGLIGIBLE_HOURS = 1e-6
_EVEN = 1e-6
"""An NPV of less than this, in money, is no loss."""
_LONG_HOURS = 72
_CURVE_POINTS = 289


@dataclass(frozen=True)
class Backup:
    """A project beside its baseline."""

    settings: ProsumerSettings
    case: Case
    conditions: Conditions
    project: Totals
    baseline: Totals

    @cached_property
    def power(self) -> PowerCheck | None:
        """The appliances' peaks, if any are listed."""
        return PowerCheck.of(self.case, self.conditions)

    @cached_property
    def has_supply(self) -> Flags:
        """The designs that have a battery or a generator."""
        system = self.conditions.system
        return np.asarray(system.battery.capacity_kwh + system.generator.rated_kw > 0)

    @property
    def meets_outages(self) -> bool:
        """Whether the scenario speaks of outages, by stating them or what stays on in them."""
        return self.case.project.is_connected and bool(self.conditions.outages.rules or self.conditions.critical)

    def metrics(self, books: Books, cash_npv: Floats) -> dict[Term, Floats | ExplainedValue]:
        """All of them, with the autonomy only where it is asked for."""
        yearly, first = self.project.yearly, self.project.first_year
        shares = yearly.unserved_kwh / np.where(yearly.wanted_kwh > NEGLIGIBLE_KWH, yearly.wanted_kwh, np.inf)
        return {
            terms.UNSERVED_HOURS: self._unless_it_trips(yearly.dark.hours[0]),
            terms.BASELINE_UNSERVED_HOURS: self.baseline.yearly.dark.hours[0],
            terms.LONGEST_SPELL: yearly.dark.longest_spell_hours[0],
            terms.OUTAGE_HOURS: first.outage_hours,
            terms.SHED: first.shed_kwh,
            terms.WORST_UNSERVED: yearly.unserved_kwh.max(axis=0),
            terms.WORST_FRACTION: shares.max(axis=0),
            terms.WORST_HOURS: yearly.dark.hours.max(axis=0),
            terms.WORST_SPELL: yearly.dark.worst_spell_hours(),
            terms.COST_PER_HOUR: self._cost_per_hour(books, cash_npv),
            **self._peak_metrics(),
            **(self._autonomy_metrics() if self.case.is_detailed or self.settings.autonomy else {}),
        }

    def _unless_it_trips(self, hours: Floats) -> Floats | ExplainedValue:
        if self.power is None:
            return hours
        trips = self.has_supply & self.power.exceeds(self.power.running, self.power.strongest_kw)
        hours, trips = np.broadcast_arrays(hours, trips)
        return ExplainedValue(hours, lambda design: TOO_FEW if trips[design] else None)

    def _cost_per_hour(self, books: Books, cash_npv: Floats) -> ExplainedValue:
        avoided = with_year_0(self.baseline.yearly.dark.hours - self.project.yearly.dark.hours)
        hours, loss = np.broadcast_arrays(books.worth(avoided), -cash_npv)
        covers, loses = hours > _NEGLIGIBLE_HOURS, loss > _EVEN

        def reason(design: int) -> Text | None:
            if not covers[design]:
                return say("The project avoids no hours without power.")
            return None if loses[design] else say("The system pays anyway, so the hours that it covers cost nothing.")

        return ExplainedValue(np.where(covers & loses, loss / np.where(covers, hours, 1.0), np.nan), reason)

    def _peak_metrics(self) -> dict[Term, Floats | ExplainedValue]:
        if self.power is None:
            unknown = undefined(
                say(
                    "No appliances are listed, and the means of steps hide peaks and starting surges.\n"
                    "It needs load.appliances."
                )
            )
            return {terms.CRITICAL_PEAK: unknown, terms.POWER_MARGIN: unknown}
        margin_kw, reason = self.power.margin_kw(), say("There is no battery or generator.")
        return {
            terms.CRITICAL_PEAK: np.array([self.power.starting.kw]),
            terms.POWER_MARGIN: undefined_where(np.isinf(margin_kw), margin_kw, reason),
        }

    def _autonomy_metrics(self) -> dict[Term, Floats | ExplainedValue]:
        if not self.case.project.is_connected:
            return dict.fromkeys(terms.AUTONOMY, undefined(say("There is no grid that could fail.")))
        first_years = replace(self.conditions, chance=Chance(self.case.replayed()[:1]))
        runs, run_of = distinct(strategy_for(first_years.system).depends_on(first_years), self.case.count)
        lastings = (
            [self.lasting]
            if self.case.is_detailed
            else (self._lasting(first_years.take(run)) for run in runs[:, np.newaxis])
        )
        figures = np.array([lasting.figures() for lasting in lastings])[run_of].T
        return {term: _capped(hours) for term, hours in zip(terms.AUTONOMY, figures, strict=True)}

    @cached_property
    def lasting(self) -> "Lasting":
        """Of a single design on the grid."""
        return self._lasting(self.conditions)

    def _lasting(self, conditions: Conditions) -> "Lasting":
        timeline = conditions.timeline
        months = timeline.month[timeline.steps(conditions.chance.replayed(1, timeline.year_count).item())]
        season = season_of(months, self.case.is_southern)
        hours = strategy_for(conditions.system).autonomy_hours(conditions)
        return Lasting(*map(np.sort, (hours, hours[season == 0], hours[season == 2])))

    def warnings(self) -> Iterator[Text]:
        """Each holds for at least one of the designs."""
        project, battery = self.case.project, self.conditions.system.battery
        if not (self.meets_outages or not project.is_connected):
            return
        if battery.capacity_kwh.any() and (project.inverter is None or project.inverter.standby_kw is None):
            yield say(
                "The inverter is taken to draw nothing itself, which flatters the battery. Home systems draw 4 to "
                "64 W all day.\n"
                "Give inverter.standby_kw, or write 0."
            )
        if self.power:
            yield from self.power.warnings()
        yield from self._of_the_scenario()
        if self.settings.autonomy and (battery.capacity_kwh * battery.fade_rate).any():
            yield say("The backup time is that of a new battery, and falls as it fades. Leave room for that.")

    def _of_the_scenario(self) -> Iterator[Text]:
        load = self.case.project.load
        is_on_top = load and load.measured_key not in (None, "scale_to") and not load.measured_under_outages
        if load and is_on_top and not load.includes_appliances and critical_appliances(self.case.project):
            yield say(
                "The critical appliances are added on top of {key}. If that holds them already, they count twice.\n"
                "Write load.includes_appliances: true if it does.",
                key=f"load.{load.measured_key}",
            )
        for name, rule in self.conditions.outages.rules.items():
            if 0 < (most := 31 * max(rule.daily_hours())) < rule.mean_off_hours:
                yield say(
                    "No month has over {hours:.3g} h without the grid, so the outages are shorter than {key} asks.",
                    hours=most,
                    key=f"grid.outages.{name}.mean_off_hours",
                )


class Lasting(NamedTuple):
    """The hours for which a design carries an outage, from the start of each step of its first year, sorted."""

    all_year: Floats
    winter: Floats
    summer: Floats

    def figures(self) -> list[float]:
        """In the order of `terms.AUTONOMY`."""
        shares = (self.all_year, 0), (self.all_year, 0.1), (self.all_year, 0.5), (self.winter, 0.5), (self.summer, 0.5)
        return [float(np.interp(share * (len(hours) - 1), np.arange(len(hours)), hours)) for hours, share in shares]

    def chart(self) -> Chart:
        """It reaches past the longest that the design lasts, or where the sun carries it for days, past the typical."""
        typical = max(self.figures()[-2:])
        most = min(self.all_year.max(), max(typical, _LONG_HOURS))
        lengths = np.linspace(0, np.clip(1.15 * most, 4, LONGEST_AUTONOMY_HOURS), _CURVE_POINTS)
        layers = tuple(
            Line(label, lengths, 1 - np.searchsorted(hours, lengths - _NEGLIGIBLE_HOURS) / len(hours))
            for label, hours in ((say("Winter"), self.winter), (say("Summer"), self.summer))
        )
        x, y = Axis(say("Length of the outage"), "h"), Axis(say("Chance of lasting"), "fraction")
        return Chart("autonomy", say("How long the power lasts"), x, y, (*layers, Level("", 0.0)))


def _capped(hours: Floats) -> ExplainedValue:
    note = say("It lasts at least 14 days, where the count stops.")
    return ExplainedValue(hours, lambda design: note if hours[design] >= LONGEST_AUTONOMY_HOURS else None)
