"""What the site uses, and what is on it already."""

from collections.abc import Iterator
from typing import TypeAlias

from wattworth.app.forms.fields import ClockField, FormField, Scope, SelectField, UploadField, Written, with_value
from wattworth.app.forms.number_fields import MonthField, NumberField
from wattworth.app.forms.offer_form import SNOW_LOSS, face_fields
from wattworth.app.forms.pickers import OFF, ON, FieldGroup, Option, Picker, Tick
from wattworth.app.forms.tariff_form import (
    DAYTIME,
    FIRM,
    FIRM_WEEK,
    is_zoned,
    owner_picker,
)
from wattworth.core.errors import Problem
from wattworth.core.text import MONTHS, Label, say
from wattworth.files.settings import SERIES_OPTIONS
from wattworth.scenario.validation import FILL_IN

Members: TypeAlias = Iterator[FormField | FieldGroup]

EXISTING = "pv.arrays.existing"
FILE_KEYS = {"load": tuple(f"load.{name}" for name in ("file", *SERIES_OPTIONS)), "weather": ("weather",)}
"""What belongs to the file that a block reads."""
UNDER_OUTAGES = "load.measured_under_outages"
_FLEXIBLE = {
    "car": (say("An electric car"), {"kwh_per_day": 9, "rated_kw": 3.7, "hours": {"from": "18:00", "to": "07:00"}}),
    "water_heater": (
        say("A water heater"),
        {"kwh_per_day": 5, "rated_kw": 2, "hours": {"from": "23:00", "to": "19:00"}},
    ),
}


class _SourcePicker(Picker):
    """A meter's file takes the place of a firm's assumed week, which comes back with the bills."""

    def typed(self, text: str) -> Written:
        data = super().typed(text)
        is_leaving_file = self.text == "file" and text != "file"
        if is_leaving_file and owner_picker(self.scope).text == FIRM and not any(map(self.scope.has, FIRM_WEEK)):
            for key, value in FIRM_WEEK.items():
                data = with_value(data, key, value)
        return data


def use_fields(site: Scope) -> Members:
    """Bills, a yearly figure or a meter's file."""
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


def hours_fields(site: Scope, key: str) -> list[FormField]:
    """When the load at a key runs, if that is one span of the clock."""
    ends = {"from": say("From"), "to": say("Until")} if "from" in site.names(f"{key}.hours") else {}
    return [ClockField(site, f"{key}.hours.{end}", label, required=True, is_lazy=True) for end, label in ends.items()]


def extra_fields(site: Scope) -> Members:
    """A car, a water heater, and panels that are there already."""
    for name, (label, start) in _FLEXIBLE.items():
        key = f"load.flexible.{name}"
        yield (tick := Tick.of(site, key, label, start))
        if tick.is_on:
            numbers = [NumberField(site, f"{key}.{own}", required=True) for own in ("kwh_per_day", "rated_kw")]
            hint = say("This is added to the consumption. If the bills hold it already, take it off them.")
            yield FieldGroup(
                key, "", [*numbers, *hours_fields(site, key), SelectField(site, f"{key}.control")], "row", hint
            )
    # It states all that an offer's own panels may change, so that every offer has the same baseline.
    face = {"dc_kw": "", "tilt_deg": 30, "azimuth_deg": 180, "existing": True, "mounting": "roof"}
    face |= {"losses_fraction": "14.08%", "snow_loss_fraction": SNOW_LOSS}
    start = {"degradation_rate": "0.5%", "arrays": {"existing": face}}
    options = {OFF: Option(""), ON: Option("", (), {"pv": start, UNDER_OUTAGES: site.at(UNDER_OUTAGES)}, ("pv",))}
    yield _ExistingTick(site, "pv", say("Solar panels that are there already"), options, ("pv", UNDER_OUTAGES))
    if site.has(EXISTING):
        yield FieldGroup(EXISTING, "", [*face_fields(site, EXISTING), _measures(site)], "row")


def is_fitted(site: Scope) -> bool:
    """Whether the bills show what was bought beside existing panels, so that the use has to be worked out."""
    return site.has(EXISTING) and not site.has("load.file") and site.at("load.measures") != "consumption"


class _ExistingTick(Tick):
    """What the bills were measured under goes with it, so the answer without panels comes back."""

    @property
    def text(self) -> str:
        return ON if self.scope.has("pv") else OFF

    def nearness(self, key: str) -> int:
        return super().nearness(key) * (key != UNDER_OUTAGES)


class _BillsBesidePanels(SelectField):
    """Taken for the whole use, they would count the panels twice. So this has no default."""

    @property
    def text(self) -> str:
        is_given = self.value == "consumption" or (self.value == "imports" and self.scope.at(UNDER_OUTAGES))
        return str(self.value) if is_given else ""

    def typed(self, text: str) -> Written:
        data = super().typed(text if text in self.choices else "")
        return with_value(data, UNDER_OUTAGES, text == "imports") if "imports" in (text, self.text) else data

    def faults(self) -> Iterator[Problem]:
        if not self.text:
            yield Problem("is missing.", "", self.key, plain=FILL_IN)


def _measures(site: Scope) -> FormField:
    label = say("The figures of consumption are")
    given = {"imports": say("What was bought"), "consumption": say("All that was used")}
    if site.has("load.file"):
        return SelectField(site, "load.measures", label, given={"": say("As the file says"), **given})
    hint = say("What was bought is taken to be from a year with these panels and these outages.")
    return _BillsBesidePanels(site, "load.measures", label, given=given, hint=hint)
