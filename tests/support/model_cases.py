"""Appraise a scenario on series that a test makes by hand, so that its answers can be worked out on paper."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

from wattworth.core.arrays import Chance
from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import TOKEN_PREFIX
from wattworth.engine.appraisal import appraise_one
from wattworth.models.case import Case, Energy
from wattworth.models.contract import model_named
from wattworth.models.project import Project
from wattworth.scenario.merge import assign
from wattworth.scenario.validation import project_problems

ROOT = Path(__file__).parents[2]
YEAR = Timeline("UTC", 2023)
WEATHER = {"pvlib": "723170TYA.CSV"}
"""Stands in the settings for the hand-made series, and is never read."""


def shipped_part(name):
    return YAML(typ="safe").load(ROOT / "config" / "parts" / f"{name}.yaml")


def published_rows(name):
    with (ROOT / "data" / name).open() as table:
        return [{key: float(cell or "nan") for key, cell in row.items()} for row in csv.DictReader(table)]


def energy_of(timeline=YEAR, pv=None, wind=None, load=None, heat=None, **weather):
    def series(values):
        return np.broadcast_to(values, len(timeline)).astype(float)

    def stage(**columns):
        return Signals(timeline, {name: series(values) for name, values in columns.items()})

    loads = {"load_kw": 0 if load is None else load} | ({} if heat is None else {"heat_kw": heat})
    return Energy(
        origin=stage(**weather),
        pv={} if pv is None else {"main": stage(kw_per_kw=pv)},
        wind=None if wind is None else stage(kw_per_kw=wind),
        load=None if load is None and heat is None else stage(**loads),
    )


def checked(base, changes=None):
    """The scenario with dotted keys changed, once it has passed every rule that needs no hourly result."""
    project = Project.model_validate(assign(*json.loads(json.dumps([base, changes or {}]))))  # YAML's keys are text.
    if found := [*project_problems(project)]:
        raise InputError(*found)
    if TOKEN_PREFIX not in str(dumped := project.dump()):
        assert Project.model_validate(dumped) == project
    return project


def result_of(base, changes=None, energy=None, weather_years=None):
    """The result, held to what every model promises: declared terms, and an NPV that is its discounted ledger."""
    project = checked(base, changes)
    result = appraise_one(
        Case(project, energy or Energy(), chance=Chance(None if weather_years is None else weather_years.T))
    )
    assert set(result.ledger) <= set(model_named(project.kind).items)
    assert all(metric.value is not None or metric.note for metric in result.metrics.values())
    npv, factor, turnover = 0.0, 1.0, 0.0
    for year, rate in enumerate(result.discount_rates):
        factor /= 1 + rate if year else 1
        npv += factor * sum(amounts[year] for amounts in result.ledger.values())
        turnover += factor * sum(abs(amounts[year]) for amounts in result.ledger.values())
    assert result.metrics["npv"].value == pytest.approx(npv, abs=1e-12 * turnover)
    return result


def metrics_of(*arguments, **options):
    return {name: metric.value for name, metric in result_of(*arguments, **options).metrics.items()}


def item(result, name):
    return next(amounts for term, amounts in result.ledger.items() if term.name == name)


def chart(result, name):
    return next(each for each in result.charts if each.name == name)


def refusal(base, changes):
    """The message of a scenario that is refused before any job would start."""
    with pytest.raises((InputError, ValueError)) as caught:
        checked(base, changes)
    if isinstance(caught.value, InputError):
        return str(caught.value)
    return " ".join(error["msg"] for error in caught.value.errors())
