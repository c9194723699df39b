"""Plain names for the settings that studies vary most. Any other is shown by its dotted key."""

from collections.abc import Sequence
from functools import reduce

from wattworth.core.text import Label, Text, say

_SETTINGS = {
    "years": say("Project life"),
    "start_year": say("First operating year"),
    "discount_rate": say("Discount rate"),
    "exchange_rates.*": say("Exchange rate"),
    "pv.dc_kw": say("PV size"),
    "pv.tilt_deg": say("PV tilt in degrees"),
    "pv.azimuth_deg": say("PV azimuth in degrees"),
    "pv.arrays.*.dc_kw": say("PV size"),
    "pv.arrays.*.tilt_deg": say("PV tilt in degrees"),
    "pv.arrays.*.azimuth_deg": say("PV azimuth in degrees"),
    "pv.degradation_rate": say("PV degradation"),
    "wind.count": say("Turbines"),
    "wind.rated_kw": say("Turbine size"),
    "wind.hub_height_m": say("Hub height in metres"),
    "wind.degradation_rate": say("Turbine degradation"),
    "wind.speed_factor": say("Wind speed, as a multiple"),
    "heating.heat_loss_w_per_k": say("Heat loss in W/K"),
    "heating.annual_kwh": say("Heat demand"),
    "heating.source.fuel_price_per_unit": say("Heating fuel price"),
    "heating.replaces.fuel_price_per_unit": say("Fuel price of the old heating"),
    "inverter.rated_kw": say("Inverter size"),
    "battery.capacity_kwh": say("Battery capacity"),
    "battery.power_kw": say("Battery power"),
    "battery.fade_rate": say("Battery fade"),
    "generator.rated_kw": say("Generator size"),
    "generator.fuel_price_per_l": say("Fuel price"),
    "load.annual_kwh": say("Consumption"),
    "grid.unserved_cost_per_kwh": say("Value of power in outages"),
    "grid.outages.*.until_year": say("Last year of outages"),
    "tariff.buy.price_per_kwh": say("Retail price"),
    "tariff.buy.price_table": say("Retail price"),
    "tariff.buy.hourly_price": say("Retail price"),
    "tariff.sell.*.price_per_kwh": say("Selling price"),
    "tariff.sell.*.price_table": say("Selling price"),
    "tariff.sell.*.hourly_price": say("Selling price"),
    "model.capex": say("Cost of equipment"),
    "model.capex_per_kw": say("Cost per kW"),
    "model.opex_rate": say("Upkeep"),
    "model.inflation_rate": say("Inflation"),
    "model.loan.interest_rate": say("Loan interest rate"),
    "model.full_load_hours": say("Full-load hours"),
    "model.turbines": say("Turbines"),
    "model.rated_kw": say("Size"),
    "model.consumption_kwh_per_year": say("Consumption"),
    "model.price_per_kwh": say("Selling price"),
    "model.retail_price_per_kwh": say("Retail price"),
    "model.feed_in_price_per_kwh": say("Selling price"),
}
"""A `*` stands for a name that the user gave, which follows the label."""
_EQUIPMENT = {
    "pv": say("PV"),
    "wind": say("Wind"),
    "inverter": say("Inverter"),
    "battery": say("Battery"),
    "generator": say("Generator"),
    "heating.source": say("New heating"),
    "heating.replaces": say("Old heating"),
}


def key_label(key: str) -> Text:
    """What a figure or a page calls the setting."""
    return _known(key) or Text("{key}", (("key", key),))


def listed(labels: Sequence[Label]) -> Label:
    """The labels with commas between them."""
    return reduce(lambda a, b: Text("{first}, {second}", (("first", a), ("second", b))), labels) if labels else ""


def _known(key: str) -> Text | None:
    if label := _SETTINGS.get(key) or _named(key.split(".")):
        return label
    block, _, last = key.rpartition(".")
    if owner := _EQUIPMENT.get(block):
        return _of_equipment(owner).get(last)
    whole = _known(block) if block else None
    return _of_schedule(whole).get(last) if whole else None


def _named(parts: list[str]) -> Text | None:
    for place, name in enumerate(parts):
        if label := _SETTINGS.get(".".join([*parts[:place], "*", *parts[place + 1 :]])):
            return Text("{setting} ({name})", (("setting", label), ("name", name)))
    return None


def _of_equipment(owner: Text) -> dict[str, Text]:
    return {
        "capex_fixed": say("{owner}: fixed cost", owner=owner),
        "capex_per_kw": say("{owner}: cost per kW", owner=owner),
        "capex_per_kwh": say("{owner}: cost per kWh", owner=owner),
        "opex_rate": say("{owner}: upkeep", owner=owner),
        "life_years": say("{owner}: life", owner=owner),
    }


def _of_schedule(whole: Text) -> dict[str, Text]:
    return {
        "value": whole,
        "growth_rate": say("{setting}, yearly growth", setting=whole),
        "scale": say("{setting}, as a multiple", setting=whole),
    }
