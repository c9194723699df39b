"""The most power that the wanted appliances can ask for at once, and whether the equipment can give it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.calendar.clock import DAY_MINUTES
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.text import Label, Text, say
from wattworth.dispatch.interface import Conditions, System
from wattworth.load.settings import Appliance
from wattworth.models.case import Case
from wattworth.models.prosumer.settings import critical_appliances

HEATING = say("heating")
_ROUNDING_KW = 1e-9


class Peak(NamedTuple):
    """A demand for power, and the appliance that takes most of it."""

    kw: float
    appliance: Label


@dataclass(frozen=True)
class PowerCheck:
    """The peaks that the means of steps hide, beside the ratings. Arrays are by design."""

    running: Peak
    starting: Peak
    other_kw: Floats
    """The highest step of the wanted load that is not listed as appliances."""
    limits: Mapping[str, Floats]
    """By dotted key, each rating that bounds the supply in an outage. It is endless where there is no such supply."""
    strongest_kw: Floats
    """What the battery through its inverter, or else the generator, can give."""

    @classmethod
    def of(cls, case: Case, conditions: Conditions) -> Self | None:
        """None if no appliance is listed and nothing is critical."""
        project, timeline, system = case.project, conditions.timeline, conditions.system
        listed_appliances = project.load.appliances if project.load else {}
        if not (case.energy.load and (listed_appliances or conditions.critical)):
            return None
        heating_kw = case.energy.load.columns.get("heating_kw", np.zeros(len(timeline)))
        if conditions.critical and project.is_connected:
            wanted, other_kw = critical_appliances(project), np.zeros(1)
            peaks = _peaks(wanted, heating_kw * conditions.critical.heat, timeline)
        else:
            rest_kw = (
                conditions.load_kw - heating_kw - sum(each.power_kw(timeline) for each in listed_appliances.values())
            )
            share = system.grid.critical_load_fraction if project.is_connected else np.ones(1)
            peaks, other_kw = _peaks(listed_appliances, heating_kw, timeline), max(rest_kw.max(), 0.0) * share
        return cls(*peaks, other_kw, *_limits(system))

    def margin_kw(self) -> Floats:
        """What the lowest rating has to spare. It is endless where nothing gives power in an outage."""
        return np.asarray(reduce(np.minimum, self.limits.values()) - self.starting.kw - self.other_kw)

    def exceeds(self, peak: Peak, limit_kw: Floats) -> Flags:
        """The designs in which a peak, with the other load, is more than this."""
        return np.asarray(peak.kw + self.other_kw > limit_kw + _ROUNDING_KW)

    def warnings(self) -> Iterator[Text]:
        """One for each rating that falls short, with the figures of the design in which it falls furthest."""
        for key, limit_kw in self.limits.items():
            limits, others = np.broadcast_arrays(limit_kw, self.other_kw)
            worst = np.argmin(limits - others)
            if self.exceeds(self.running, limit_kw).any():
                yield say(
                    "With {appliance} running, up to {need:.3g} kW is wanted, but {key} is {limit:.3g} kW. It "
                    "would trip, which the hours without power may not show.\n"
                    "Raise it, or keep less on in outages.",
                    appliance=self.running.appliance,
                    need=self.running.kw + others[worst],
                    key=key,
                    limit=limits[worst],
                )
            elif self.exceeds(self.starting, limit_kw).any():
                yield say(
                    "To start {appliance}, up to {need:.3g} kW is wanted, but {key} is {limit:.3g} kW. Unless its data "
                    "sheet allows such a surge, it would trip, which the hours without power do not show.",
                    appliance=self.starting.appliance,
                    need=self.starting.kw + others[worst],
                    key=key,
                    limit=limits[worst],
                )


def _peaks(appliances: Mapping[str, Appliance], heating_kw: Floats, timeline: Timeline) -> tuple[Peak, Peak]:
    """While all run, and while the one with the largest surge starts. Heating counts with its month's highest step."""
    by_month = np.zeros(12)
    np.maximum.at(by_month, timeline.month - 1, heating_kw)
    names: list[Label] = [HEATING, *appliances]
    heating = np.broadcast_to(by_month[:, np.newaxis, np.newaxis], (12, 7, DAY_MINUTES))
    rated = np.array([heating, *(each.rated_kw * each.minutes_on() for each in appliances.values())])
    rated = rated.reshape(len(names), -1)
    surges = rated * np.array([0, *(each.surge_factor - 1 for each in appliances.values())])[:, np.newaxis]
    running = rated.sum(axis=0)
    busiest, hardest = running.argmax(), (starting := running + surges.max(axis=0)).argmax()
    return (
        Peak(float(running[busiest]), names[rated[:, busiest].argmax()]),
        Peak(float(starting[hardest]), names[surges[:, hardest].argmax()]),
    )


def _limits(system: System) -> tuple[dict[str, Floats], Floats]:
    """An inverter passes power in an outage only beside a battery."""
    has_battery, inverter_kw, generator_kw = (
        system.battery.capacity_kwh > 0,
        system.inverter.rated_kw,
        system.generator.rated_kw,
    )
    limits = {
        "inverter.rated_kw": np.where(has_battery & (inverter_kw > 0), inverter_kw, np.inf),
        "battery.power_kw": np.where(has_battery, system.battery.power_kw, np.inf),
        "generator.rated_kw": np.where(generator_kw > 0, generator_kw, np.inf),
    }
    stored_kw = np.where(has_battery, np.minimum(limits["inverter.rated_kw"], system.battery.power_kw), 0.0)
    return limits, np.maximum(stored_kw, generator_kw)
