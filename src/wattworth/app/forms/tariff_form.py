"""A household's or a firm's prices, by plain choices among the presets."""

from collections.abc import Iterator
from typing import Any

from wattworth.app.forms.fields import FormField, Scope, SelectField
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.pickers import OFF, ON, Option, Picker, Tick, preset_value
from wattworth.app.forms.schedule_fields import AmountField, GrowthField, in_full
from wattworth.core.text import Label, say

FIRM = "firm"
DAYTIME = [1] * 8 + [4] * 10 + [1] * 6
FIRM_WEEK = {"load.daily_shape": DAYTIME, "load.weekend_fraction": "50%"}
"""An assumption."""
_PRICE, _TIERS, _NETWORK = "tariff.buy.price_per_kwh", "tariff.buy.tiers", "tariff.buy.network_price_per_kwh"
_GREEN_RATE = "tariff.sell.green.price_per_kwh"
_GROWTH, _FIRM_GROWTH = "9%", "7%"
_NET_BILLING = {"tariff.sell.net_billing.price_table.growth_rate": "5%"}
_GREEN = ("green-tariff-pv-2026", "net-billing-2025")
_ZONES = {
    "one": Option(say("One price")),
    "two": Option(say("Two zones"), ("two-zones-2024",)),
    "three": Option(say("Three zones"), ("three-zones-2024",)),
}


def _day_ahead(label: Label, name: str, growth: object) -> Option:
    network = preset_value(name, _NETWORK) | {"growth_rate": growth}
    return Option(label, (name,), {"tariff.buy.price_table.growth_rate": growth, _NETWORK: network})


def _buying(site: Scope, is_firm: bool) -> Picker:
    if not is_firm:
        return Picker(site, "zones", say("Meter"), _ZONES)
    stated = (site.at(f"{key}.growth_rate") for key in (_PRICE, "tariff.buy.price_table") if site.has("model.tax"))
    growth = next((rate for rate in stated if rate is not None), _FIRM_GROWTH)
    fixed = {_PRICE: {"value": "", "growth_rate": growth}, "tariff.buy.vat_rate": "20%"}
    options = {
        "fixed": Option(say("One price"), (), fixed, (_PRICE,)),
        "class-1": _day_ahead(say("Day-ahead market, voltage class 1"), "firm-price-class-1-2026", growth),
        "class-2": _day_ahead(say("Day-ahead market, voltage class 2"), "firm-price-class-2-2026", growth),
    }
    return Picker(site, "buying", say("Buying"), options, ("tariff.buy",))


def _selling(site: Scope, is_firm: bool) -> Picker:
    options = {"none": Option(say("Nothing is sold"))}
    if is_firm:
        growth = {"tariff.sell.market.price_table.growth_rate": _FIRM_GROWTH}
        options["market"] = Option(say("Day-ahead market"), ("day-ahead-sales-2025",), growth)
    else:
        options["green"] = Option(say("Green tariff, then net billing"), _GREEN, _NET_BILLING)
        options["net-billing"] = Option(say("Net billing"), _GREEN[1:], _NET_BILLING)
    return Picker(site, f"selling-{FIRM if is_firm else 'household'}", say("Selling"), options, ("tariff.sell",))


def _heating(site: Scope) -> Tick:
    """The lower price grows like the other, which its preset leaves to the scenario."""
    (tier,) = preset_value(name := "electric-heating-2024", _TIERS)
    tiers = [tier | {"price_per_kwh": tier["price_per_kwh"] | {"growth_rate": site.at(f"{_PRICE}.growth_rate") or 0}}]
    options = {OFF: Option(""), ON: Option("", (name,), {_TIERS: tiers})}
    return Tick(site, "heating-price", say("The lower price for electric heating"), options, (_TIERS,))


def owner_picker(site: Scope) -> Picker:
    """Each kind of owner has its own tariffs, tax and discount rate."""
    household: dict[str, Any] = {
        _PRICE: {"value": preset_value("retail-2024", f"{_PRICE}.value"), "growth_rate": _GROWTH}
    }
    bought = _buying(site, True).options["class-2"]
    firm = {**bought.values, "model.tax.vat_recovered": True, **({} if site.has("load.file") else FIRM_WEEK)}
    options = {
        "household": Option(
            say("A household"), ("retail-2024",), household | _NET_BILLING | {"discount_rate": "12%"}, (), _GREEN
        ),
        FIRM: Option(say("A firm"), ("firm-tax-2026",), firm | {"discount_rate": "18%"}, (), bought.presets),
    }
    pickers = (_heating(site), *(make(site, is_firm) for make in (_buying, _selling) for is_firm in (False, True)))
    dependents = tuple(name for picker in pickers for option in picker.options.values() for name in option.presets)
    keys = ("tariff", "model.tax", *FIRM_WEEK, "discount_rate")
    return _OwnerPicker(site, "owner", say("Owner"), options, keys, dependents)


class _OwnerPicker(Picker):
    """Its dependents show the age of their figures, and take the faults."""

    abouts = []

    def nearness(self, key: str) -> int:
        return 0


def is_zoned(site: Scope) -> bool:
    """Whether a household's meter has a night zone."""
    return _buying(site, False).text != "one"


def tariff_fields(site: Scope, has_panels: bool) -> Iterator[FormField]:
    """What every client is asked."""
    is_firm = owner_picker(site).text == FIRM
    yield _buying(site, is_firm)
    if site.at(_PRICE) is not None:
        yield AmountField(
            site, _PRICE, required=True, hint=say("Without VAT.") if site.has("tariff.buy.vat_rate") else ""
        )
    yield from _growth(site)
    yield _selling(site, is_firm)
    if site.at(_GREEN_RATE) is not None and has_panels:
        hint = say("For a battery beside old panels, enter their rate. New panels get today's.")
        yield AmountField(site, _GREEN_RATE, say("Green tariff"), hint=hint)
    if is_firm:
        yield SelectField(site, "model.tax.vat_recovered", hint=say("If so, give the offers' prices without VAT."))
    else:
        yield _heating(site)


def _growth(site: Scope) -> Iterator[FormField]:
    """One rate for all that is bought. A price that grows otherwise shows its own."""
    main = next((key for key in (_PRICE, "tariff.buy.price_table") if site.at(key) is not None), None)
    parts = {
        f"{_TIERS}.0.price_per_kwh": say("Yearly growth of the lower price"),
        _NETWORK: say("Yearly growth of the network charge"),
    }
    present = tuple(key for key in parts if site.has(key))
    if main:
        yield (growth := GrowthField(site, f"{main}.growth_rate", say("Yearly growth of prices"), followers=present))
        yield from (
            GrowthField(site, f"{key}.growth_rate", parts[key]) for key in present if not growth.is_followed_by(key)
        )


class _RateOfNewPanels(AmountField):
    @property
    def doubt(self) -> Label:
        """That of old panels may have stayed behind them."""
        return (
            say("This is more than new panels get. Blank is today's rate.") if is_above_todays_rate(self.scope) else ""
        )


def is_above_todays_rate(scope: Scope) -> bool:
    """Whether the green tariff is one number, and more than a plant of the first year gets."""
    rate, euro = (in_full(scope.at(key)) for key in (_GREEN_RATE, "exchange_rates.EUR"))
    steps, year = preset_value(_GREEN[0], f"{_GREEN_RATE}.value"), scope.at("start_year")
    if not all(isinstance(each, int | float) for each in (rate.get("value"), euro.get("value"), year)):
        return False
    todays = steps[max((each for each in steps if int(each) <= year), default=min(steps))]
    return bool(rate["value"] > todays * (1 if rate.get("currency") == "EUR" else euro["value"]))


def tariff_details(site: Scope, has_panels: bool) -> Iterator[FormField]:
    """What is under More."""
    if site.at(_NETWORK) is not None:
        yield AmountField(site, _NETWORK, required=site.has(_NETWORK))
    if site.at(_GREEN_RATE) is not None and not has_panels:
        yield _RateOfNewPanels(site, _GREEN_RATE, say("Green tariff"))
    for table in (f"tariff.sell.{name}.price_table" for name in ("net_billing", "market")):
        if site.at(table):
            yield NumberField(site, f"{table}.growth_rate", say("Yearly growth of the selling price"))
    if site.at("model.tax.profit_rate") is not None:
        yield AmountField(site, "model.tax.profit_rate")
        yield NumberField(site, "model.tax.depreciation_years")
