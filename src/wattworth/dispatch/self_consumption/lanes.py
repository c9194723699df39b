"""The records on which the kernel works: a row for each quantity, and in it a lane for each design of a block."""

import numpy as np

BLOCK = 128
# Rows of exactly 1 KB would compete for the same few sets of the processor's cache.
ROW = BLOCK + 8

GIVEN = (
    "pv_kept", "wind_kw", "inverter_kw", "standby_kw", "capacity_kwh", "battery_kw", "charge_efficiency",
    "taken_per_stored", "discharge_efficiency", "lost_per_delivered", "runs_in_outage", "critical_fraction",
    "import_limit_kw", "export_limit_kw", "export_floor", "value_floor", "generator_kw", "generator_min_kw",
    "stored_kwh",
)  # fmt: skip
FLOWS = (
    "wanted", "standby", "charge", "discharge", "imported", "exported", "curtailed", "generated", "dumped", "unserved"
)  # fmt: skip
TOTALS = ("discharged_kwh", "wanted_kwh", "unserved_kwh", "generator_kwh", "running_hours", "unburnt_kwh")
DARKNESS = ("dark_hours", "longest_spell_hours", "opening_spell_hours", "spell_hours")
AUDITED = ("renewable_kwh", "imported_kwh", "exported_kwh", "curtailed_kwh")
METERED = ("bought_kwh", "bought_zoned_kwh", "bought_value", "sold_kwh", "sold_value")
KEPT = (*GIVEN, *TOTALS, *DARKNESS, *AUDITED)
ROWS = (*KEPT, *FLOWS, "pv", "renewable", "room", "discharge_limit", "dark", "dark_until")
_PART = (
    "hours", "load_kw", "wind", "grid_up", "outage", "may_generate", "keep", "zone", "buy_price", "sell_price",
    "fuel_kw", "wanted_fuel_kw",
)  # fmt: skip

LANES = np.dtype([(name, np.float64, ROW) for name in ROWS], align=True)
METER = np.dtype([(name, np.float64, ROW) for name in METERED], align=True)
STEP = np.dtype([("month", np.int64), *((name, np.float64) for name in _PART)], align=True)
TRACE = np.dtype([(name, np.float64) for name in (*FLOWS, "stored_kwh")], align=True)
CUT = np.dtype([("part", np.int64), ("last_part", np.int64), ("stored_kwh", np.float64), ("fails_at", np.float64)])
COURSE = np.dtype([("stored_kwh", np.float64), ("fails_at", np.float64)])
