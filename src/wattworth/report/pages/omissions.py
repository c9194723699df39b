"""What was left at zero or off and could change the answer, in an installer's words."""

from collections.abc import Sequence

from wattworth.core.result import Result
from wattworth.core.text import Label, say
from wattworth.scenario.assumptions import Assumption

_PURCHASE = ("capex_fixed", "capex_per_kw", "capex_per_kwh")
_WORDS = {
    **dict.fromkeys(_PURCHASE, say("the purchase price")),
    **dict.fromkeys(("opex_rate", "opex_per_kwh", "fixed_opex_rate", "maintenance_fraction"), say("upkeep")),
    **dict.fromkeys(("life_years", "life_cycles", "life_hours", "storage_life_years"), say("replacement")),
    **dict.fromkeys(("degradation_rate", "fade_rate"), say("ageing")),
    **dict.fromkeys(("fee_fraction", "fee_fixed"), say("the lender's fee")),
    **dict.fromkeys(("tax_rate", "income_tax_rate"), say("tax")),
    **dict.fromkeys(("network_price_per_kwh", "markup_per_kwh"), say("charges on top of the price")),
    **dict.fromkeys(("extra_cost_per_year", "fixed_capex_fraction"), say("other costs")),
    "horizon_deg": say("shade from the horizon"),
    "snow_loss_fraction": say("snow"),
    "soiling_loss_fraction": say("dirt"),
    "losses_fraction": say("losses"),
    "inflation_rate": say("inflation of costs"),
    "decommissioning_fraction": say("dismantling"),
    "connection_cost": say("the cost of connecting"),
    "fixed_per_month": say("a standing charge"),
    "unserved_cost_per_kwh": say("the value of power in outages"),
}


def omissions(assumptions: Sequence[Assumption], result: Result) -> list[Assumption]:
    """The unset costs, losses and lifetimes, less those that are stated another way or have nothing to act on."""
    values = {each.key: each.value for each in assumptions if not each.idle}
    return [each for each in assumptions if each.idle and _matters(each.key, values, result)]


def in_words(omitted: Sequence[Assumption]) -> list[Label]:
    """Each kind of omission once. One that has no words goes by its key."""
    return list(dict.fromkeys(_WORDS.get(each.key.rpartition(".")[2], each.key) for each in omitted))


def _matters(key: str, values: dict[str, object], result: Result) -> bool:
    block, _, name = key.rpartition(".")
    if name == "subsidy":
        return False  # Leaving out an income flatters nothing.
    if name in _PURCHASE and values.get(f"{block}.existing"):
        return False
    if name in ("connection_cost", "fixed_per_month"):
        # On the grid, the baseline has the same connection and standing charge.
        return values.get("grid.connected") is False
    if name == "unserved_cost_per_kwh":
        unserved = (result.metrics.get(each) for each in ("unserved_kwh", "baseline_unserved_kwh"))
        return any(metric.value for metric in unserved if metric)
    if name == "markup_per_kwh":
        return not block.startswith("tariff.sell")
    alike = (other for other, words in _WORDS.items() if words == _WORDS.get(name))
    return not any(f"{block}.{other}" in values for other in alike)
