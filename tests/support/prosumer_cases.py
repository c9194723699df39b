"""Prosumer scenarios whose hourly series are made by hand, so that their answers can be too."""

import numpy as np

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.engine.appraisal import appraise_one
from wattworth.models.case import Case, Energy
from wattworth.models.project import Project
from wattworth.scenario.merge import merge
from wattworth.scenario.validation import validate

UTC_2023 = Timeline("UTC", 2023)
KYIV_2023 = Timeline("Europe/Kyiv", 2023)
BASE = {
    "currency": "UAH",
    "start_year": 2023,
    "years": 1,
    "discount_rate": 0.1,
    "load": {"constant_kw": 1},
    "tariff": {"buy": {"price_per_kwh": 4}},
    "model": {"kind": "prosumer"},
}
IDEAL_BATTERY = {"power_kw": 50, "charge_efficiency": 1, "discharge_efficiency": 1, "min_soc_fraction": 0}


def between(first_hour, last_hour, timeline=UTC_2023):
    """One from the first clock hour until the last, and zero otherwise."""
    return ((timeline.hour >= first_hour) & (timeline.hour < last_hour)).astype(float)


def rough_series(timeline, seed=1):
    """Load, the output of two roof faces, and wind: irregular, and with seasons."""
    random = np.random.default_rng(seed).random
    summer = 0.6 - 0.4 * np.cos(timeline.day * 2 * np.pi / 365)
    hours = timeline.minute_of_day / 60
    east, west = (np.maximum(np.sin((hours - rise) * np.pi / 11), 0) * summer for rise in (5, 8))
    clouds = random(timeline.day[-1] + 1)[timeline.day]
    return 0.2 + 1.2 * random(len(timeline)) ** 2, (east * clouds, west * clouds), random(len(timeline)) ** 4


def energy_of(project, timeline=UTC_2023, load_kw=1.0, pv=None, wind=None, heating=None, **prices):
    """Four full hours of sun around noon, unless `pv` gives a series for each face."""

    def signals(**columns):
        return Signals(timeline, {name: values + np.zeros(len(timeline)) for name, values in columns.items()})

    if project.heating and heating is None:
        heating = {"heating_kw": 0, "heating_fuel_kwh": 0}
    faces = list(project.pv.faces()) if project.pv else []
    outputs = pv or [between(10, 14, timeline)] * len(faces)
    return Energy(
        origin=signals(),
        pv={name: signals(kw_per_kw=output) for name, output in zip(faces, outputs, strict=False)},
        wind=signals(kw_per_kw=wind) if project.wind else None,
        load=signals(load_kw=load_kw, **(heating or {})),
        **prices,
    )


def case_of(changes, **hourly):
    project = validate(Project, merge(BASE, changes))
    return Case(project, energy_of(project, **hourly))


class Answer:
    """A result's metrics, ledger items and columns by name."""

    def __init__(self, changes, **hourly):
        self.result = appraise_one(case_of(changes, **hourly))
        self.ledger = {term.name: amounts for term, amounts in self.result.ledger.items()}
        self.warnings = " ".join(str(note) for note in self.result.notes if note.kind == "warning")
        self.hourly, self.monthly, self.yearly = (
            {term.name: values for term, values in self.result.tables[name].items()}
            for name in ("hourly", "monthly", "yearly")
        )

    def __getitem__(self, metric):
        return self.result.metrics[metric].value

    def note(self, metric):
        return str(self.result.metrics[metric].note)
