"""The records on which the kernels work. `LANES` has a row for each quantity, and in it a lane for each design."""

import numpy as np

from wattworth.core.metering import READINGS

BLOCK = 128
# Rows of exactly 1 KB would compete for the same few sets of the processor's cache.
ROW = BLOCK + 8

GIVEN = (
    "pv_kept", "wind_kw", "inverter_kw", "standby_kw", "capacity_kwh", "battery_kw", "charge_efficiency",
    "taken_per_stored", "discharge_efficiency", "lost_per_delivered", "runs_in_outage", "critical_fraction",
    "import_limit_kw", "export_limit_kw", "export_floor", "value_floor", "generator_kw", "generator_min_kw",
    "runs_with_pv", "curtailment_fraction", "stored_kwh",
)  # fmt: skip
FLOWS = (
    "wanted", "standby", "charge", "discharge", "imported", "exported", "curtailed", "generated", "dumped", "unserved"
)  # fmt: skip
TOTALS = (
    "discharged_kwh", "wanted_kwh", "unserved_kwh", "generator_kwh", "running_hours", "unburnt_kwh", "sold_on_site_kwh"
)  # fmt: skip
DARKNESS = ("dark_hours", "longest_spell_hours", "opening_spell_hours", "spell_hours")
AUDITED = ("renewable_kwh", "imported_kwh", "exported_kwh", "curtailed_kwh")
METERED = (*READINGS, "peak_kw")
KEPT = (*GIVEN, *TOTALS, *DARKNESS, *AUDITED)
ROWS = (
    *KEPT, *FLOWS, "pv", "renewable", "room", "discharge_limit", "idle_pv", "dark", "dark_until", "bought",
    "step_mean_kw", "step_number",
)  # fmt: skip
_PART = (
    "hours", "load_kw", "wind", "grid_up", "outage", "may_generate", "keep", "refill", "zone", "buy_price",
    "sell_price", "fuel_kw", "wanted_fuel_kw",
)  # fmt: skip

LANES = np.dtype([(name, np.float64, ROW) for name in ROWS], align=True)
METER = np.dtype([(name, np.float64, ROW) for name in METERED], align=True)


def _record(*numbers: str, whole: tuple[str, ...] = ()) -> np.dtype[np.void]:
    return np.dtype([*((name, np.float64) for name in numbers), *((name, np.int64) for name in whole)], align=True)


STEP = _record(*_PART, whole=("register",))
"""Its `register` is twelve times that of `Registers`, plus the month from 0."""
TRACE = _record(*FLOWS, "stored_kwh", "flexible")
CUT = _record("stored_kwh", "fails_at", whole=("part", "last_part"))
COURSE = _record("stored_kwh", "fails_at")

# For designs that are run one at a time.
MARGIN = _record(*READINGS)
OUTLOOK = _record(
    "pv_kw", "wind_kw", "load_kw", "reserve_kwh", "import_cap_kw", "export_limit_kw", "spare_price", "surplus_price",
    "buy_price",
)  # fmt: skip
OFFER = _record("price", "kwh", whole=("part",))
STAIR = _record("price", "kwh")
TARGETS = _record("export_kwh", "load_kwh", "spare_kwh", "surplus_kwh", "grid_kwh", "turn_kwh")
SHADOW = _record("low", "high", "price", "kwh_per_kw")
TERMS = _record("step_hours", "wear_price", whole=("may_export", "may_charge_from_grid", "foresees"))
HORIZON = _record(whole=("begin", "until", "end"))
WINDOW = _record("start", "end", "kwh", "rated_kw", whole=("is_smart", "first_part", "stop_part"))
