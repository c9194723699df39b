"""The site and its use: all that is the client's own, whatever is bought."""

from collections.abc import Iterator
from pathlib import Path
from string import Template
from typing import Any, TypeAlias

from wattworth.app.forms.fields import ClockField, FormField, Scope, SelectField, UploadField, Written, with_value
from wattworth.app.forms.number_fields import MonthField, NumberField
from wattworth.app.forms.offer_form import SNOW_LOSS, face_fields
from wattworth.app.forms.pickers import OFF, ON, FieldGroup, Option, Picker, RowButton, RowNamer, Tick, rows_of
from wattworth.app.forms.schedule_fields import AmountField, GrowthField
from wattworth.app.forms.tariff_form import (
    DAYTIME,
    FIRM,
    FIRM_WEEK,
    is_zoned,
    owner_picker,
    tariff_details,
    tariff_fields,
)
from wattworth.core.errors import Problem
from wattworth.core.text import MONTHS, Label, Text, say
from wattworth.files.settings import SERIES_OPTIONS
from wattworth.report.locales.messages import Locale
from wattworth.scenario.validation import FILL_IN

Members: TypeAlias = Iterator[FormField | FieldGroup]

EXISTING = "pv.arrays.existing"
FILE_KEYS = {"load": tuple(f"load.{name}" for name in ("file", *SERIES_OPTIONS)), "weather": ("weather",)}
"""What belongs to the file that a block reads."""
_UNDER_OUTAGES = "load.measured_under_outages"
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
_FLEXIBLE = {
    "car": (say("An electric car"), {"kwh_per_day": 9, "rated_kw": 3.7, "hours": {"from": "18:00", "to": "07:00"}}),
    "water_heater": (
        say("A water heater"),
        {"kwh_per_day": 5, "rated_kw": 2, "hours": {"from": "23:00", "to": "19:00"}},
    ),
}


def new_site(start_year: int) -> str:
    """The text of a new client's part, which lacks its place and its bills."""
    template = Template(Path(__file__).with_name("new-site.yaml").read_text(encoding="utf-8"))
    return template.substitute(start_year=start_year, until_year=start_year + _OUTAGE_YEARS - 1)


def site_form(site: Scope, locale: Locale) -> list[FieldGroup]:
    """Its groups, in their order."""
    return [
        FieldGroup("place", say("Place"), list(_place(site))),
        FieldGroup("use", say("Consumption"), list(_use(site))),
        FieldGroup("tariff", say("Tariff"), list(tariff_fields(site, site.has(EXISTING)))),
        FieldGroup("outages", say("Outages"), list(_outages(site, locale))),
        FieldGroup("extras", say("Also on the site"), list(_extras(site))),
        FieldGroup("site-more", say("More"), list(_more(site)), "more"),
    ]


def _place(site: Scope) -> Members:
    source = Picker(
        site,
        "weather-source",
        say("Weather"),
        {
            "offline": Option(
                say("Built in, for Ukraine"), (), {"weather.climate": "ukraine-2026"}, ("weather.climate",)
            ),
            "download": Option(say("Download"), (), {"weather.download": ""}, ("weather.download",)),
            "file": Option(say("Upload a file"), (), {"weather.file": ""}, ("weather.file", "weather.monthly")),
        },
        FILE_KEYS["weather"],
    )
    keys, is_lazy = ("site.latitude_deg", "site.longitude_deg"), source.text == "download"
    yield FieldGroup("town", "", [NumberField(site, key, required=True, is_lazy=is_lazy) for key in keys], "town")
    yield owner_picker(site)
    yield source
    if source.text == "download":
        hint = say("It is sent the coordinates. Open-Meteo is free only for non-commercial use.")
        yield SelectField(site, "weather.download", required=True, hint=hint)
        yield FormField(site, "weather.year", hint=say("PVGIS needs none."), is_lazy=True)
    elif source.text == "file":
        yield UploadField(
            site,
            "weather.monthly" if site.has("weather.monthly") else "weather.file",
            say("Weather file"),
            required=True,
        )
        yield from [FormField(site, "weather.timezone", is_lazy=True)] * bool(site.at("weather.file"))


class _SourcePicker(Picker):
    """A meter's file takes the place of a firm's assumed week, which comes back with the bills."""

    def typed(self, text: str) -> Written:
        data = super().typed(text)
        if (
            self.text == "file" != text
            and owner_picker(self.scope).text == FIRM
            and not any(map(self.scope.has, FIRM_WEEK))
        ):
            for key, value in FIRM_WEEK.items():
                data = with_value(data, key, value)
        return data


def _use(site: Scope) -> Members:
    options = {
        "bills": Option(say("Twelve bills"), (), {"load.monthly_kwh": [""] * 12}, ("load.monthly_kwh",)),
        "year": Option(say("One yearly figure"), (), {"load.annual_kwh": ""}, ("load.annual_kwh",)),
        "file": Option(say("A meter's file"), (), {"load.file": ""}, ("load.file",)),
    }
    keys = ("load.monthly_kwh", "load.monthly_night_kwh", "load.annual_kwh", *FILE_KEYS["load"])
    yield (source := _SourcePicker(site, "load-source", say("What you have"), options, keys))
    if any(map(site.has, FIRM_WEEK)) or (owner_picker(site).text == FIRM and source.text != "file"):
        yield _daily_shape(site)
        yield NumberField(site, "load.weekend_fraction", hint=say("Of a working day's."))
    if source.text == "bills":
        hint = say("Paste twelve cells from a spreadsheet into January.")
        yield _months(site, "load.monthly_kwh", say("Each month, in kWh"), hint)
        night = Tick.of(site, "load.monthly_night_kwh", say("The bills show the night apart"), [""] * 12)
        yield from [night] * (is_zoned(site) or night.is_on)
        yield from [_months(site, night.key, say("Of which at night, in kWh"))] * night.is_on
    elif source.text == "year":
        hint = say("It is spread evenly over the months, so bills give a better answer.")
        yield NumberField(site, "load.annual_kwh", say("Used in a year"), required=True, is_large=True, hint=hint)
    elif source.text == "file":
        yield UploadField(site, "load.file", say("Meter file"), required=True)
        if site.at("load.file"):
            yield from (FormField(site, key, is_lazy=True) for key in ("load.column", "load.unit", "load.timezone"))


def _months(site: Scope, key: str, title: Label, hint: Label = "") -> FieldGroup:
    months = [
        MonthField(site, f"{key}.{place}", name, required=True, is_large=True) for place, name in enumerate(MONTHS)
    ]
    return FieldGroup(key, title, months, "months", hint)


class _ShapePicker(Picker):
    @property
    def text(self) -> str:
        own = self.scope.at(self.key)
        return next((name for name, each in self.options.items() if each.values.get(self.key) == own), "")


def _daily_shape(site: Scope) -> Picker:
    key = "load.daily_shape"
    options = {
        "household": Option(say("A household's day")),
        "daytime": Option(say("Mostly from 08:00 to 18:00"), (), {key: DAYTIME}),
        "even": Option(say("The same round the clock"), (), {key: [1] * 24}),
    }
    return _ShapePicker(site, key, "", options, (key,))


def _outages(site: Scope, locale: Locale) -> Members:
    last_year = year + _OUTAGE_YEARS - 1 if isinstance(year := site.at("start_year"), int) else ""
    options = {
        name: Option(label, (name,), {f"grid.outages.{entry}.until_year": last_year})
        for name, (label, entry) in _OUTAGES.items()
    }
    yield (
        outages := Picker(
            site, "outages", say("Outages to expect"), {"none": Option(say("None"))} | options, ("grid.outages",)
        )
    )
    if outages.text in _OUTAGES:
        yield NumberField(
            site, f"grid.outages.{_OUTAGES[outages.text][1]}.until_year", say("Last year with outages"), required=True
        )
    if (outages.text != "none" or site.at(_UNDER_OUTAGES)) and not _is_fitted(site):
        hint = say("The meter stood still in outages, so the site then needs more than they show.")
        yield SelectField(site, _UNDER_OUTAGES, say("Are the bills from such a year?"), hint=hint)
    common = {locale.text(name): each | {"critical": True} for name, each in _APPLIANCES.items()}
    first = {"load.appliances": dict(list(common.items())[:3]), "load.includes_appliances": True}
    wanted = Picker(
        site,
        "wanted",
        say("What must stay on"),
        {
            "all": Option(say("Everything")),
            "share": Option(
                say("A share of the load"), (), {"grid.critical_load_fraction": "50%"}, ("grid.critical_load_fraction",)
            ),
            "appliances": Option(say("Certain appliances"), (), first, ("load.appliances",)),
        },
        ("grid.critical_load_fraction", "load.appliances", "load.includes_appliances"),
    )
    yield wanted
    if wanted.text == "share":
        yield NumberField(site, "grid.critical_load_fraction", required=True)
    elif wanted.text == "appliances":
        yield from _appliances(site, common)


def _appliances(site: Scope, common: dict[str, dict[str, Any]]) -> Members:
    for name, key, removal in rows_of(site, "load.appliances"):
        power, duty = (
            NumberField(site, f"{key}.rated_kw", required=True),
            NumberField(site, f"{key}.use_fraction", blank="100"),
        )
        numbers = power, duty, NumberField(site, f"{key}.surge_factor")
        yield FieldGroup(key, name, [*numbers, *_hours(site, key), *removal], "row")
    absent = (name for name in common if name not in site.names("load.appliances"))
    buttons = [RowButton(site, f"load.appliances.{name}", name, common[name]) for name in absent]
    other = {"rated_kw": "", "hours": {"from": "00:00", "to": "24:00"}, "critical": True}
    namer = RowNamer(site, "load.appliances", say("Another, by name"), other, is_lazy=True)
    yield FieldGroup(
        "appliances",
        "",
        [*buttons, namer],
        "buttons",
        say("These are typical figures, and count as part of the bills."),
    )


def _hours(site: Scope, key: str) -> list[FormField]:
    ends = {"from": say("From"), "to": say("Until")} if "from" in site.names(f"{key}.hours") else {}
    return [ClockField(site, f"{key}.hours.{end}", label, required=True, is_lazy=True) for end, label in ends.items()]


def _extras(site: Scope) -> Members:
    for name, (label, start) in _FLEXIBLE.items():
        key = f"load.flexible.{name}"
        yield (tick := Tick.of(site, key, label, start))
        if tick.is_on:
            numbers = [NumberField(site, f"{key}.{own}", required=True) for own in ("kwh_per_day", "rated_kw")]
            hint = say("This is added to the consumption. If the bills hold it already, take it off them.")
            yield FieldGroup(key, "", [*numbers, *_hours(site, key), SelectField(site, f"{key}.control")], "row", hint)
    # It states all that an offer's own panels may change, so that every offer has the same baseline.
    face = {"dc_kw": "", "tilt_deg": 30, "azimuth_deg": 180, "existing": True, "mounting": "roof"}
    face |= {"losses_fraction": "14.08%", "snow_loss_fraction": SNOW_LOSS}
    start = {"degradation_rate": "0.5%", "arrays": {"existing": face}}
    options = {OFF: Option(""), ON: Option("", (), {"pv": start, _UNDER_OUTAGES: site.at(_UNDER_OUTAGES)}, ("pv",))}
    yield _ExistingTick(site, "pv", say("Solar panels that are there already"), options, ("pv", _UNDER_OUTAGES))
    if site.has(EXISTING):
        yield FieldGroup(EXISTING, "", [*face_fields(site, EXISTING), _measures(site)], "row")


def _is_fitted(site: Scope) -> bool:
    """Whether the bills show what was bought beside existing panels, so that the use has to be worked out."""
    return site.has(EXISTING) and not site.has("load.file") and site.at("load.measures") != "consumption"


class _ExistingTick(Tick):
    """What the bills were measured under goes with it, so the answer without panels comes back."""

    @property
    def text(self) -> str:
        return ON if self.scope.has("pv") else OFF

    def nearness(self, key: str) -> int:
        return super().nearness(key) * (key != _UNDER_OUTAGES)


class _BillsBesidePanels(SelectField):
    """Taken for the whole use, they would count the panels twice. So this has no default."""

    @property
    def text(self) -> str:
        is_given = self.value == "consumption" or (self.value == "imports" and self.scope.at(_UNDER_OUTAGES))
        return str(self.value) if is_given else ""

    def typed(self, text: str) -> Written:
        data = super().typed(text if text in self.choices else "")
        return with_value(data, _UNDER_OUTAGES, text == "imports") if "imports" in (text, self.text) else data

    def faults(self) -> Iterator[Problem]:
        if not self.text:
            yield Problem("is missing.", "", self.key, plain=FILL_IN)


def _measures(site: Scope) -> FormField:
    label, given = (
        say("The figures of consumption are"),
        {"imports": say("What was bought"), "consumption": say("All that was used")},
    )
    if site.has("load.file"):
        return SelectField(site, "load.measures", label, given={"": say("As the file says"), **given})
    hint = say("What was bought is taken to be from a year with these panels and these outages.")
    return _BillsBesidePanels(site, "load.measures", label, given=given, hint=hint)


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
