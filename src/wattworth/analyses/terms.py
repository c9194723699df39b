"""The metrics and columns that studies add."""

from collections.abc import Mapping
from typing import Any

from wattworth.analyses.key_labels import key_label
from wattworth.core.catalogue import CHOSEN, Term
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.quantities import Share
from wattworth.core.text import say
from wattworth.scenario.shapes import PROJECT, bounds_of, schedule_of, written_at

FEASIBLE = Term("feasible", "", say("Meets the requirements"), "Whether the design is valid and meets `require`.")
BEST = Term("best", "", say("Best design"), "Whether it is the design that was chosen.")
ON_FRONT = Term(
    "on_front", "", say("Least cost for its reliability"), "No other design is as cheap and leaves less unserved."
)
FAULT = Term("fault", "", say("Fault"), "Why the row could not be appraised.")
DRAW = Term("draw", "", say("Draw"), "The draw's place in the sequence, from 0.")
WEATHER_YEARS = Term("weather_years", "", say("Weather"), "The year of weather that each operating year replays.")
KEY = Term("key", "", say("Setting"), "The dotted key of the input.")
KEY_VALUE = Term("key_value", "", say("Value"), "The value that the input was given.")
VARIANCE_SHARE = Term(
    "variance_fraction",
    "fraction",
    say("Share of the variance"),
    "The share of the variance that the input alone explains.",
)
GROUP = Term("group", "", say("Group"), "The name that the compared scenarios share.")
CROSSING = Term("crossing_years", "years", say("Curves cross"), "When two curves cross, linear within the year.")
OVERTAKEN = Term("overtaken", "", say("Overtaken"), "The scenario that was ahead until the crossing.")
HORIZON = Term("horizon_years", "years", say("Horizon"), "The years after which the scenarios are compared.")
LEAD = Term("lead", "currency", say("Lead"), "How far the best scenario is ahead of the next.")

TERMS = (
    *RISK_METRICS, FEASIBLE, BEST, ON_FRONT, FAULT, DRAW, WEATHER_YEARS, KEY, KEY_VALUE, VARIANCE_SHARE, GROUP,
    CROSSING, OVERTAKEN, HORIZON, LEAD,
)  # fmt: skip

UNITS = {
    "_kw": "kW",
    "_kwh": "kWh",
    "_kwh_per_year": "kWh",
    "years": "years",
    "_hours": "h",
    "_degc": "degC",
    "_rate": "fraction",
    "_fraction": "fraction",
}
MONEY_UNITS = {
    "_per_kwh": "currency/kWh",
    "_per_kw": "currency/kW",
    "_per_l": "currency/l",
    "_per_unit": "currency/unit",
}


def unit_by_name(key: str) -> str:
    """The unit that the name of a key carries, unless that is one of money."""
    if "_per_" in key.rpartition(".")[2].removesuffix("_per_year"):
        return ""
    return next((unit for ending, unit in UNITS.items() if key.endswith(ending)), "")


def key_term(written: Mapping[str, Any], key: str) -> Term:
    """The metric or column that is named after a varied key."""
    return Term(key, _unit(written, key), key_label(key), CHOSEN)


def _unit(written: Mapping[str, Any], key: str) -> str:
    if isinstance(bounds_of(written, key), Share):
        return "fraction"
    whole = schedule_of(written, key)
    scheduled = PROJECT.at(written, whole).scheduled
    if not (scheduled and scheduled.money) or key.endswith((".scale", ".base_year")):
        return unit_by_name(key)
    unit = next((unit for ending, unit in MONEY_UNITS.items() if whole.endswith(ending)), "currency")
    return unit.replace("currency", written_at(written, f"{whole}.currency") or "currency")
