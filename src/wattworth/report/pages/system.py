"""The equipment that a page is about."""

import re
from collections.abc import Iterator, Sequence

from wattworth.analyses.key_labels import key_label
from wattworth.core.result import ENERGY_ONLY, Result
from wattworth.core.text import Label, Text, say
from wattworth.report.locales.messages import Locale
from wattworth.scenario.assumptions import Assumption

_SIZES = (
    r"pv(\.arrays\.[^.]+)?\.dc_kw",
    r"wind\.(count|turbine|rated_kw)",
    r"inverter\.rated_kw",
    r"battery\.capacity_kwh",
    r"generator\.rated_kw",
    r"heating\.source\.capacity_kw",
)
_LABELS = {"wind.turbine": say("Turbine"), "heating.source.capacity_kw": say("Heating")}
_UNITS = {"kw": "kW", "kwh": "kWh"}


def system_of(result: Result, assumptions: Sequence[Assumption], locale: Locale) -> Iterator[tuple[Text, Label]]:
    """Each size that is not zero, as a search left it. The published models have sizes of their own, so none."""
    if result.model not in ("prosumer", ENERGY_ONLY):
        return
    values = {each.key: each.value for each in assumptions}
    values |= {name: metric.value for name, metric in result.metrics.items()}
    for key in (key for pattern in _SIZES for key in values if re.fullmatch(pattern, key)):
        if value := values[key]:
            size = value if isinstance(value, str) else locale.exact(value, _UNITS.get(key.rpartition("_")[2], ""), "")
            existing = values.get(f"{key.rpartition('.')[0]}.existing")
            yield _LABELS.get(key) or key_label(key), say("{size}, already there", size=size) if existing else size
