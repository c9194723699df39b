"""The site and its use: all that is the client's own, whatever is bought."""

from pathlib import Path
from string import Template
from typing import Any

from wattworth.app.forms.fields import FormField, Scope, SelectField, UploadField
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.pickers import FieldGroup, Option, Picker, RowButton, RowNamer, rows_of
from wattworth.app.forms.schedule_fields import AmountField, GrowthField
from wattworth.app.forms.tariff_form import (
    owner_picker,
    tariff_details,
    tariff_fields,
)
from wattworth.app.forms.use_form import (
    EXISTING,
    FILE_KEYS,
    UNDER_OUTAGES,
    Members,
    extra_fields,
    hours_fields,
    is_fitted,
    use_fields,
)
from wattworth.core.text import Text, say
from wattworth.report.locales.messages import Locale

_OUTAGE_YEARS = 3
_OUTAGES = {
    "outages-lviv-winter-2026": (say("Like Lviv, winter 2025–26"), "random"),
    "outages-dnipro-winter-2026": (say("Like Dnipro, winter 2025–26"), "random"),
    "outages-one-queue-2026": (say("4 hours a day, all year"), "rolling"),
    "outages-two-queues-2026": (say("8 hours a day, all year"), "rolling"),
    "outages-dnipro-2026": (say("16 hours a day, all year"), "rolling"),
}
_EVENING = {"from": "17:00", "to": "23:00"}
_HEATING_SEASON = ["60%", "60%", "50%", "20%", 0, 0, 0, 0, 0, "20%", "50%", "60%"]
_APPLIANCES: dict[Text, dict[str, Any]] = {
    say("Fridge"): {"rated_kw": 0.12, "use_fraction": "35%", "surge_factor": 6},
    say("Lights"): {"rated_kw": 0.05, "hours": _EVENING},
    say("Router"): {"rated_kw": 0.015},
    say("Laptop"): {"rated_kw": 0.06, "hours": {"from": "09:00", "to": "18:00"}},
    say("Television"): {"rated_kw": 0.08, "hours": _EVENING},
    say("Gas boiler"): {"rated_kw": 0.12, "use_fraction": _HEATING_SEASON, "surge_factor": 3},
    say("Well pump"): {"rated_kw": 0.9, "use_fraction": "4%", "surge_factor": 5},
}


def new_site(start_year: int) -> str:
    """The text of a new client's part, which lacks its place and its bills."""
    template = Template(Path(__file__).with_name("new-site.yaml").read_text(encoding="utf-8"))
    return template.substitute(start_year=start_year, until_year=start_year + _OUTAGE_YEARS - 1)


def site_form(site: Scope, locale: Locale) -> list[FieldGroup]:
    """Its groups, in their order."""
    return [
        FieldGroup("place", say("Place"), list(_place(site))),
        FieldGroup("use", say("Consumption"), list(use_fields(site))),
        FieldGroup("tariff", say("Tariff"), list(tariff_fields(site, site.has(EXISTING)))),
        FieldGroup("outages", say("Outages"), list(_outages(site, locale))),
        FieldGroup("extras", say("Also on the site"), list(extra_fields(site))),
        FieldGroup("site-more", say("More"), list(_more(site)), "more"),
    ]


def _place(site: Scope) -> Members:
    offline, files = {"weather.climate": "ukraine-2026"}, ("weather.file", "weather.monthly")
    options = {
        "offline": Option(say("Built in, for Ukraine"), (), offline, tuple(offline)),
        "download": Option(say("Download"), (), {"weather.download": ""}, ("weather.download",)),
        "file": Option(say("Upload a file"), (), {"weather.file": ""}, files),
    }
    source = Picker(site, "weather-source", say("Weather"), options, FILE_KEYS["weather"])
    keys, is_lazy = ("site.latitude_deg", "site.longitude_deg"), source.text == "download"
    yield FieldGroup("town", "", [NumberField(site, key, required=True, is_lazy=is_lazy) for key in keys], "town")
    yield owner_picker(site)
    yield source
    if source.text == "download":
        hint = say("It is sent the coordinates. Open-Meteo is free only for non-commercial use.")
        yield SelectField(site, "weather.download", required=True, hint=hint)
        yield FormField(site, "weather.year", hint=say("PVGIS needs none."), is_lazy=True)
    elif source.text == "file":
        yield UploadField(site, next(filter(site.has, files)), say("Weather file"), required=True)
        yield from [FormField(site, "weather.timezone", is_lazy=True)] * bool(site.at("weather.file"))


def _outages(site: Scope, locale: Locale) -> Members:
    last_year = year + _OUTAGE_YEARS - 1 if isinstance(year := site.at("start_year"), int) else ""
    options = {
        name: Option(label, (name,), {f"grid.outages.{entry}.until_year": last_year})
        for name, (label, entry) in _OUTAGES.items()
    }
    options = {"none": Option(say("None"))} | options
    yield (outages := Picker(site, "outages", say("Outages to expect"), options, ("grid.outages",)))
    if outages.text in _OUTAGES:
        key = f"grid.outages.{_OUTAGES[outages.text][1]}.until_year"
        yield NumberField(site, key, say("Last year with outages"), required=True)
    if (outages.text != "none" or site.at(UNDER_OUTAGES)) and not is_fitted(site):
        hint = say("The meter stood still in outages, so the site then needs more than they show.")
        yield SelectField(site, UNDER_OUTAGES, say("Are the bills from such a year?"), hint=hint)
    common = {locale.text(name): each | {"critical": True} for name, each in _APPLIANCES.items()}
    first = {"load.appliances": dict(list(common.items())[:3]), "load.includes_appliances": True}
    share = "grid.critical_load_fraction"
    options = {
        "all": Option(say("Everything")),
        "share": Option(say("A share of the load"), (), {share: "50%"}, (share,)),
        "appliances": Option(say("Certain appliances"), (), first, ("load.appliances",)),
    }
    yield (wanted := Picker(site, "wanted", say("What must stay on"), options, (share, *first)))
    if wanted.text == "share":
        yield NumberField(site, share, required=True)
    elif wanted.text == "appliances":
        yield from _appliances(site, common)


def _appliances(site: Scope, common: dict[str, dict[str, Any]]) -> Members:
    for name, key, removal in rows_of(site, "load.appliances"):
        power = NumberField(site, f"{key}.rated_kw", required=True)
        duty = NumberField(site, f"{key}.use_fraction", blank="100")
        numbers = power, duty, NumberField(site, f"{key}.surge_factor")
        yield FieldGroup(key, name, [*numbers, *hours_fields(site, key), *removal], "row")
    absent = (name for name in common if name not in site.names("load.appliances"))
    buttons = [RowButton(site, f"load.appliances.{name}", name, common[name]) for name in absent]
    other = {"rated_kw": "", "hours": {"from": "00:00", "to": "24:00"}, "critical": True}
    namer = RowNamer(site, "load.appliances", say("Another, by name"), other, is_lazy=True)
    hint = say("These are typical figures, and count as part of the bills.")
    yield FieldGroup("appliances", "", [*buttons, namer], "buttons", hint)


def _more(site: Scope) -> Members:
    yield NumberField(site, "start_year", required=True)
    yield NumberField(site, "years", required=True)
    yield AmountField(site, "discount_rate", required=True, hint=say("What the money would earn elsewhere."))
    yield AmountField(site, "model.inflation_rate")
    yield from tariff_details(site, site.has(EXISTING))
    for code in ("USD", "EUR"):
        key = f"exchange_rates.{code}"
        yield AmountField(site, key, say("{code} in the first year", code=code), required=True)
        yield GrowthField(site, f"{key}.growth_rate", say("{setting}, yearly growth", setting=code))
    yield NumberField(site, "grid.import_limit_kw")
    yield NumberField(site, "grid.export_limit_kw")
