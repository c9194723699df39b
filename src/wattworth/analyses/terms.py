"""The metrics and columns that analyses add."""

from wattworth.core.catalogue import Term
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.text import say

FEASIBLE = Term("feasible", "", say("Meets the requirements"), "Whether the design is valid and meets `require`.")
BEST = Term("best", "", say("Best design"), "Whether it is the design that was chosen.")
ON_FRONT = Term(
    "on_front", "", say("Least cost for its reliability"), "No other design is as cheap and leaves less unserved."
)
FAULT = Term("fault", "", say("Fault"), "Why the row could not be appraised.")
DRAW = Term("draw", "", say("Draw"), "The draw's place in the sequence, from 0.")
WEATHER_YEARS = Term("weather_years", "", say("Weather"), "The year of weather that each operating year replays.")
OUTAGE_YEARS = Term("outage_years", "", say("Outages"), "The year of random outages, from 1, of each operating year.")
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
    *RISK_METRICS, FEASIBLE, BEST, ON_FRONT, FAULT, DRAW, WEATHER_YEARS, OUTAGE_YEARS, KEY, KEY_VALUE,
    VARIANCE_SHARE, GROUP, CROSSING, OVERTAKEN, HORIZON, LEAD,
)  # fmt: skip
