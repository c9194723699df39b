"""An offer: its sizes, roof faces, price and loan. The presets' costs serve for upkeep and replacements."""

from collections.abc import Iterator
from dataclasses import dataclass

from wattworth.app.forms.fields import FormField, Scope, SelectField, Written, with_value
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.pickers import OFF, ON, FieldGroup, Option, Picker, RowButton, Tick, preset, rows_of
from wattworth.app.forms.schedule_fields import AmountField
from wattworth.app.forms.tariff_form import is_above_todays_rate
from wattworth.core.errors import Problem
from wattworth.core.text import Label, Text, say
from wattworth.equipment.offer import EQUIPMENT_NAMES

SNOW_LOSS = ["25%", "20%", "5%", 0, 0, 0, 0, 0, 0, 0, "5%", "20%"]
FACES, INVERTER, BATTERY = "pv.arrays", "inverter.rated_kw", "battery.capacity_kwh"
MOST_DC_AC = 1.5
"""The panels that a hybrid inverter usually takes for each of its kW."""
_FACE = {"dc_kw": 10, "tilt_deg": 30, "azimuth_deg": 180}
_ITEM = {"label": "", "unit_price": ""}
_ENERGY_LOANS = {
    "energy-loan-one-year-2026": say("Energy loan for one year"),
    "energy-loan-two-years-2026": say("Energy loan for two years"),
    "energy-loan-three-years-2026": say("Energy loan for three years"),
}


@dataclass(frozen=True)
class Starter:
    """What a new offer starts as."""

    title: Text
    inverter_kw: float
    standby_kw: float
    has_panels: bool
    reserve: str | None
    """That of its battery, if it has one."""


STARTERS = {
    "panels": Starter(say("Panels"), 10, 0.005, True, None),
    "hybrid": Starter(say("Panels and battery"), 8, 0.03, True, "50%"),
    "backup": Starter(say("Backup"), 3, 0.03, False, "100%"),
}


class _PanelsTick(Tick):
    """All panels sell at one rate, so an older plant's higher one would flatter the new."""

    def faults(self) -> Iterator[Problem]:
        if self.is_on and self.scope.inherited.get("pv") and is_above_todays_rate(self.scope):
            plain = say("New panels would not get the old ones' green tariff. Clear that rate, or offer no panels.")
            yield Problem("would sell at the rate of the existing panels.", "", self.key, plain=plain)


def panels_tick(offer: Scope) -> Tick:
    """Whether it has new panels."""
    start = {"mounting": "roof", "snow_loss_fraction": SNOW_LOSS, "arrays": {"roof-1": _FACE}}
    return _PanelsTick.of(offer, "pv", EQUIPMENT_NAMES["pv"], start, "pv-costs-2026")


def battery_tick(offer: Scope) -> Tick:
    """Whether it has a battery."""
    start = {"capacity_kwh": 5, "reserve_fraction": "50%"}
    return Tick.of(offer, "battery", EQUIPMENT_NAMES["battery"], start, "battery-costs-2026")


def switched(data: Written, panels: bool, battery: bool) -> Written:
    """An offer with or without these. What it gains starts at its defaults."""
    data = panels_tick(Scope("", data)).typed(ON if panels else OFF)
    return battery_tick(Scope("", data)).typed(ON if battery else OFF)


def new_offer(site: str, starter: Starter) -> Written:
    """On the part of that name."""
    inverter = {"rated_kw": starter.inverter_kw, "standby_kw": starter.standby_kw}
    data = {"extends": [site, preset("inverter-costs-2026")], "inverter": inverter}
    data = switched(data, starter.has_panels, starter.reserve is not None)
    return with_value(data, "battery.reserve_fraction", starter.reserve)


def sizes_in(offer: Scope) -> list[object]:
    """All that its price is for."""
    return [*(offer.at(f"{FACES}.{name}.dc_kw") for name in offer.names(FACES)), offer.at(INVERTER), offer.at(BATTERY)]


def face_fields(scope: Scope, key: str) -> list[FormField]:
    """Those of one roof face."""
    return [
        NumberField(scope, f"{key}.dc_kw", say("Power"), required=not scope.has(f"{key}.share_fraction")),
        NumberField(scope, f"{key}.tilt_deg", say("Tilt"), required=scope.has(f"{key}.tilt_deg")),
        NumberField(scope, f"{key}.azimuth_deg", say("Facing"), required=scope.has(f"{key}.azimuth_deg")),
    ]


def offer_form(offer: Scope) -> list[FieldGroup]:
    """What stands above its answer, and what is folded below it."""
    main = [*_equipment(offer), *_price(offer), *_loan(offer)]
    return [FieldGroup(offer.name, "", main), FieldGroup(f"{offer.name}-more", say("More"), list(_more(offer)), "more")]


def _equipment(offer: Scope) -> Iterator[FormField | FieldGroup]:
    yield (panels := panels_tick(offer))
    if panels.is_on:
        yield from [NumberField(offer, "pv.dc_kw")] * offer.has("pv.dc_kw")
        for _, key, removal in rows_of(offer, FACES):
            yield FieldGroup(f"{offer.name}:{key}", "", [*face_fields(offer, key), *removal], "row")
        adding = RowButton.adding(offer, FACES, "roof", say("Roof face"), _FACE | {"dc_kw": ""})
        yield FieldGroup(f"{offer.name}:faces", "", [adding], "buttons", say("East is 90°, south 180°, west 270°."))
    yield (battery := battery_tick(offer))
    if battery.is_on:
        yield NumberField(offer, BATTERY, say("Capacity"), required=True)
        yield NumberField(offer, "battery.reserve_fraction", say("Kept for outages"), required=True)
    hint = say("The panels that are there pass through it too.") if offer.inherited.get("pv", {}).get("arrays") else ""
    yield NumberField(offer, INVERTER, EQUIPMENT_NAMES["inverter"], required=True, hint=hint)


def _price(offer: Scope) -> Iterator[FormField | FieldGroup]:
    options = {
        "turnkey": Option(say("One price"), signs=("offer.price",)),
        "items": Option(say("Line items"), (), {"offer.items.item-1": _ITEM}, ("offer.items",)),
    }
    is_net, hint = offer.at("model.tax.vat_recovered") is True, say("Or in dollars or euros, as 4400 USD.")
    yield (pricing := Picker(offer, "pricing", say("Priced by"), options, ("offer",)))
    if pricing.text == "turnkey":
        label: Label = say("Price without VAT") if is_net else say("Price")
        yield AmountField(offer, "offer.price", label, is_large=True, hint=hint)
    elif pricing.text == "items":
        label = say("Unit price without VAT") if is_net else ""
        for _, key, removal in rows_of(offer, "offer.items"):
            what = FormField(offer, f"{key}.label", required=offer.has(f"{key}.label"))
            count = NumberField(offer, f"{key}.count")
            price = AmountField(offer, f"{key}.unit_price", label, required=True, is_large=True)
            yield FieldGroup(f"{offer.name}:{key}", "", [what, count, price, *removal], "item")
        adding = RowButton.adding(offer, "offer.items", "item", say("Line item"), _ITEM)
        yield FieldGroup(f"{offer.name}:items", "", [adding], "buttons", hint)


class _LoanPicker(Picker):
    """A household and a firm are lent on different terms, and the site's owner may have changed since."""

    def faults(self) -> Iterator[Problem]:
        own = {preset(name) for option in self.options.values() for name in option.presets}
        if any(name in self.presets - own for name in map(str, self.scope.extends)):
            plain = say("This loan is for another kind of owner. Choose another.")
            yield Problem("is for another kind of owner.", "", self.keys[0], plain=plain)


def _loan(offer: Scope) -> Iterator[FormField]:
    is_firm = offer.at("model.tax") is not None
    limits, state = ("energy-loan-house-2026", "energy-loan-firm-2026"), "state-loan-2025"
    monthly = {"model.loan.payments_per_year": 12}
    bank = {"model.loan.fraction": "70%", "model.loan.years": 5, "model.loan.interest_rate": ""} | monthly
    options = {"none": Option(say("None")), "bank": Option(say("A bank's"), (), bank, ("model.loan.years",))}
    options |= {name: Option(label, (name, limits[is_firm]), monthly) for name, label in _ENERGY_LOANS.items()}
    if not is_firm:
        options["state"] = Option(say("State loan with a refund"), (state,), {"model.loan.interest_rate": ""} | monthly)
    name = "firm-loan" if is_firm else "loan"
    yield (loan := _LoanPicker(offer, name, say("Loan"), options, ("model.loan",), (*limits, state)))
    if loan.text != "none":
        yield NumberField(offer, "model.loan.fraction")
        yield NumberField(offer, "model.loan.years", required=loan.text == "bank")
        yield AmountField(offer, "model.loan.interest_rate", say("Interest"), required=loan.text in ("bank", "state"))
        yield NumberField(offer, "model.loan.fee_fraction", is_small=True)
    if offer.at("model.loan.max_amount") is not None:
        yield AmountField(offer, "model.loan.max_amount", is_large=True)
    if offer.at("model.loan.refund_fraction") is not None:
        yield NumberField(offer, "model.loan.refund_fraction")


def _more(offer: Scope) -> Iterator[FieldGroup]:
    def group(block: str, *fields: FormField) -> FieldGroup:
        return FieldGroup(f"{offer.name}:{block}-more", EQUIPMENT_NAMES[block], fields)

    def numbers(block: str, *names: str) -> Iterator[FormField]:
        return (NumberField(offer, f"{block}.{name}", is_small=True) for name in names)

    def amounts(block: str, *names: str) -> Iterator[FormField]:
        return (AmountField(offer, f"{block}.{name}", is_small=True, is_large="capex" in name) for name in names)

    if offer.has("pv"):
        hint = say("20 to 25% from December to February, and 5% in November and March.")
        is_usual = offer.at("pv.snow_loss_fraction") in (None, SNOW_LOSS)
        snow = Tick.of(offer, "pv.snow_loss_fraction", say("Snow loss"), SNOW_LOSS, hint=hint if is_usual else "")
        losses = NumberField(offer, "pv.losses_fraction", hint=say("Add any shade from trees or chimneys."))
        costs = amounts("pv", "opex_rate", "capex_per_kw", "capex_fixed")
        yield group("pv", SelectField(offer, "pv.mounting"), losses, *numbers("pv", "degradation_rate"), *costs, snow)
    if offer.has("battery"):
        own = numbers("battery", "fade_rate", "life_years", "life_cycles", "min_soc_fraction")
        power = NumberField(offer, "battery.power_kw", hint=say("By default, half its capacity in an hour."))
        yield group(
            "battery",
            *own,
            power,
            *amounts("battery", "capex_per_kwh"),
            SelectField(offer, "battery.charge_in_cheap_hours"),
        )
    standby = NumberField(offer, "inverter.standby_kw", required=True)
    yield group("inverter", standby, *numbers("inverter", "life_years"), *amounts("inverter", "capex_per_kw"))
