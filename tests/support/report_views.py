"""Results, views and summaries for the report's tests, made by hand."""

import os
import shutil

import numpy as np
import pytest

from wattworth.analyses.settings import Scenario
from wattworth.core import catalogue as terms
from wattworth.core.catalogue import Term
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.result import Metric, Result
from wattworth.core.text import say
from wattworth.models.contract import catalogue
from wattworth.report.views import Heading, ScenarioView, Summary
from wattworth.scenario.variants import Variants

AWKWARD = '<b>=1+1</b> $x^2$ & "</script><img src=x>" {0}'
ENGLISH = Heading("A study", "en", "run-1")
UKRAINIAN = Heading("Дослідження", "uk", "run-1")
_TERMS = {term.name: term for term in (*catalogue(), *RISK_METRICS)}
_UNITS = {"hours": "h", "kwh": "kWh", "kw": "kW", "probability": "fraction", "year": "", "years": "years"}


def term_named(name):
    if name.partition(".")[0] in Scenario.model_fields:
        return Variants({}, None).term(name)
    return _TERMS.get(name) or Term(name, _UNITS.get(name.rpartition("_")[2], "currency"), say("Value"), "")


def result(flows=(-1000, 600, 600, 600), rates=0.1, model="prosumer", notes=(), ledger=None, **values):
    """A metric is a value, or a value and its note. Without flows, there is no money."""
    pairs = {name: value if isinstance(value, tuple) else (value, None) for name, value in values.items()}
    metrics = {name: Metric(term_named(name), *pair) for name, pair in pairs.items()}
    if flows is None:
        return Result(model, "", None, metrics, notes=notes)
    net = np.array(flows, dtype=float)
    years = np.arange(len(net))
    rates = np.zeros(len(net)) + rates
    discounted = net / np.cumprod(np.where(years, 1 + rates, 1))
    ledger = ledger or {terms.INVESTMENT: net * (years == 0), terms.BILL_SAVED: net * (years > 0)}
    yearly = {
        terms.YEAR: years,
        terms.CALENDAR_YEAR: 2026 + np.maximum(years - 1, 0),
        terms.NET: net,
        terms.CUMULATIVE: net.cumsum(),
        terms.CUMULATIVE_DISCOUNTED: discounted.cumsum(),
    }
    metrics = {"capex": Metric(terms.CAPEX, -net[0]), "npv": Metric(terms.NPV, discounted.sum())} | metrics
    return Result(model, "UAH", 2026, metrics, ledger, rates, {"yearly": yearly}, notes=notes)


def view(of, name="roof", figures=(), assumptions=(), presets=None, files=None, sizes=(), changed=None):
    return ScenarioView(name, {}, assumptions, sizes, presets or {}, files or {}, changed or {}, (), of, figures)


def summary(names, columns, **parts):
    count = len(names)
    plain = {
        "models": ("prosumer",) * count,
        "currencies": ("UAH",) * count,
        "groups": ("",) * count,
        "folders": ("",) * count,
        "synthetic": (False,) * count,
        "settings": {},
        "notes": {},
        "failures": {},
        "remarks": {},
    }
    values = {term_named(name): np.array(column, dtype=float) for name, column in columns.items()}
    return Summary(names=tuple(names), values=values, **(plain | parts))


def large_summary(count=10_000, metrics=30):
    """Random values, which compress worst, long names, and a note of its own in every row."""
    random = np.random.default_rng(1)
    names = [f"house[region=Дніпропетровська-{row % 24},pv.dc_kw={row / 8},tariff=net-billing]" for row in range(count)]
    main = ["capex", "npv", "payback_years", "irr", "discounted_payback_years", "pv_kwh", "load_kwh"]
    metric_names = [*main, *(f"metric_{index}" for index in range(metrics - len(main)))]
    columns = {name: random.normal(0, 1e6, count) for name in metric_names}
    note = "It first pays back at {first:.2f} years, then falls behind."
    notes = {"payback_years": {row: say(note, first=row / 400) for row in range(count)}}
    return summary(names, columns, settings={"pv.dc_kw": tuple(row / 8 for row in range(count))}, notes=notes)


def program(*names):
    """The first of these on PATH. Without one the test is skipped, but in CI it fails."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{names[0]} is not on PATH")
    return found
