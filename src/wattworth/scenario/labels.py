"""What figures and pages call the setting at a dotted key, and its unit. Both come from its declaration."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from wattworth.core.quantities import Share
from wattworth.core.settings import declaration_of
from wattworth.core.text import WEEKDAYS, Label, Text, say
from wattworth.equipment.offer import EQUIPMENT_NAMES
from wattworth.load.flexible import USUAL_NAMES
from wattworth.scenario.structure import PROJECT, bounds_of, declarations_of, field_of, schedule_of, written_at

UNITS = {
    "_kw": "kW",
    "_kwh": "kWh",
    "_kwh_per_year": "kWh",
    "years": "years",
    "_months": "months",
    "_days": "days",
    "_hours": "h",
    "_minutes": "min",
    "_m": "m",
    "_m2": "m2",
    "_deg": "deg",
    "_degc": "degC",
    "_k": "K",
    "_rate": "fraction",
    "_fraction": "fraction",
}

_LONGEST_LIST = 100
MONEY_UNITS = {
    "_per_kwh": "currency/kWh",
    "_per_kw": "currency/kW",
    "_per_l": "currency/l",
    "_per_unit": "currency/unit",
}


CHOICES: dict[str, Label] = {
    "prosumer": say("hourly model"),
    "green_tariff_pv": say("PV under a feed-in tariff"),
    "small_wind": say("small wind turbine"),
    "off_grid_hybrid": say("off-grid wind and PV"),
    "wind_farm": say("wind farm"),
    "cumulative_cost": say("cumulative cost of heating"),
    "energy": say("energy alone"),
    "ukraine-2026": say("Ukraine"),
    "723170TYA.CSV": say("Greensboro"),
    "703165TY.csv": say("Sand Point"),
    "12839.tm2": say("Miami"),
    "open-meteo": "Open-Meteo",
    "pvgis": "PVGIS",
    "nasa-power": "NASA POWER",
    "pvwatts": "PVWatts",
    "cloud_fraction": say("by cloud cover"),
    "open": say("open rack"),
    "roof": say("on the roof"),
    "active": say("pitch control"),
    "stall": say("stall control"),
    "smart": say("in the cheapest hours"),
    "at_once": say("at once"),
    "heat_pump": say("heat pump"),
    "resistance": say("electric heater"),
    "boiler": say("boiler"),
    "other": say("other source"),
    "annuity": say("equal instalments"),
    "equal_principal": say("equal principal"),
    "carry_forward": say("carried forward"),
    "offset": say("set against other profit"),
    "self_consumption": say("fixed rules"),
    "day_ahead": say("planned a day ahead"),
    "optimal": say("planned for the whole year"),
    "hourly": say("hourly"),
    "monthly": say("monthly"),
    "yearly": say("yearly"),
    "average_day": say("average day"),
    "none": say("none"),
    "cash": say("in money"),
    "credit": say("as credit against bills"),
    "consumption": say("whole consumption"),
    "imports": say("imports"),
    "net": say("imports less exports"),
    "start": say("start of the interval"),
    "middle": say("middle of the interval"),
    "end": say("end of the interval"),
    "day_first": say("day first"),
    "month_first": say("month first"),
    "point": say("point"),
    "comma": say("comma"),
    "last_12_months": say("the last twelve months"),
    "each": say("each year its own"),
    "solar": say("true solar time"),
    "weekdays": say("weekdays"),
    "weekends": say("weekends"),
    **dict(zip(("mon", "tue", "wed", "thu", "fri", "sat", "sun"), WEEKDAYS, strict=True)),
    **EQUIPMENT_NAMES,
}
"""The words for each value that a setting offers."""
SWITCHES = {"true": say("yes"), "false": say("no")}
_NAMES = {
    "green": say("green tariff"),
    "net_billing": say("net billing"),
    "market": say("market"),
    "random": say("at random"),
    "rolling": say("in turn"),
    "east": say("east"),
    "west": say("west"),
    "south": say("south"),
    "north": say("north"),
    "heat_pump": CHOICES["heat_pump"],
    "boiler": CHOICES["boiler"],
    "existing": say("already installed"),
    **USUAL_NAMES,
}
"""Those of entries that the presets and the manual give. Any other is the user's own."""


def unit_by_name(key: str) -> str:
    """The unit that the name of a key carries, unless that is one of money."""
    if "_per_" in "_" + key.rpartition(".")[2].removesuffix("_per_year"):
        return ""
    return next((unit for ending, unit in UNITS.items() if key.endswith(ending)), "")


def unit_of(written: Mapping[str, Any], key: str) -> str:
    """The unit that a key is declared with, or else the one that its bounds or its name tell."""
    if (spec := field_of(written, key)) and (unit := declaration_of(spec).unit) is not None:
        return unit
    if isinstance(bounds_of(written, key), Share):
        return "fraction"
    whole = schedule_of(written, key)
    scheduled = PROJECT.at(written, whole).scheduled
    if not (scheduled and scheduled.money) or key.endswith((".scale", ".base_year")):
        return unit_by_name(key)
    unit = next((unit for ending, unit in MONEY_UNITS.items() if whole.endswith(ending)), "currency")
    return unit.replace("currency", written_at(written, f"{whole}.currency") or "currency")


def chart_unit(kind: str | None, key: str) -> str:
    """Its unit under the model of that kind, unless that is one of money: a chart may span several currencies."""
    unit = unit_of({"model": {"kind": kind}}, key)
    return "" if "currency" in unit else unit


def with_unit(label: Text, unit: str) -> Text:
    """A label that stands before bare numbers, as in "Hub height (m)". A fraction's percent sign goes on each."""
    return label if unit in ("", "fraction") else say("{label} ({unit})", label=label, unit=say("{unit}", unit=unit))


def key_label(kind: str | None, key: str) -> Text:
    """Its label under the model of that kind, with any names that the user gave. Without one, the key itself."""
    whole = schedule_of({"model": {"kind": kind}}, key) or key
    parts = declarations_of(kind, whole)
    labels = [declaration.label for _, declaration in parts if declaration]
    label = _within_block(labels) if labels else None
    for name in (name for name, declaration in parts if declaration is None):
        label = label and Text("{setting} ({name})", (("setting", label), ("name", _entry_name(name))))
    if label and whole != key:
        label = _of_schedule(label).get(key.removeprefix(f"{whole}."))
    return label or Text("{key}", (("key", key),))


def _entry_name(name: str) -> Label:
    """A list's entries count from one. The app numbers roof faces."""
    if (number := name.removeprefix("roof-")) != name and number.isdecimal():
        return say("roof face {number}", number=number)
    return str(int(name) + 1) if name.isdecimal() and int(name) < _LONGEST_LIST else _NAMES.get(name, name)


def _within_block(labels: list[Text | None]) -> Text | None:
    """A label in lower case follows the nearest one above it that can stand alone."""
    *above, own = labels
    owner = next((label for label in reversed(above) if label and label.template[0].isupper()), None)
    return say("{owner}: {setting}", owner=owner, setting=own) if own and owner and own.template[0].islower() else own


def _of_schedule(whole: Text) -> dict[str, Text]:
    return {
        "value": whole,
        "growth_rate": say("{setting}, yearly growth", setting=whole),
        "scale": say("{setting}, as a multiple", setting=whole),
    }


@cache
def labels_by_name(kind: str | None) -> dict[str, Text]:
    """For a message that gives only the last part of a key, the label of the first setting that has this name."""
    labels: dict[str, Text] = {}
    waiting = [PROJECT, PROJECT.child("model").of({"kind": kind})]
    for shape in waiting:
        specs = (pair for block in shape.classes for pair in block.model_fields.items())
        labels = {spec.alias or name: label for name, spec in specs if (label := declaration_of(spec).label)} | labels
        waiting += [shape.entry] if shape.entry else shape.fields.values()
    return labels
