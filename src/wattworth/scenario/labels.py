"""What figures and pages call the setting at a dotted key, and its unit. Both come from its declaration."""

from collections.abc import Mapping
from typing import Any

from wattworth.core.quantities import Share
from wattworth.core.settings import declaration_of
from wattworth.core.text import Text, say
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

MONEY_UNITS = {
    "_per_kwh": "currency/kWh",
    "_per_kw": "currency/kW",
    "_per_l": "currency/l",
    "_per_unit": "currency/unit",
}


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
        label = label and Text("{setting} ({name})", (("setting", label), ("name", name)))
    if label and whole != key:
        label = _of_schedule(label).get(key.removeprefix(f"{whole}."))
    return label or Text("{key}", (("key", key),))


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
