"""The opening of a scenario's page: the answer in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass

from wattworth.core import catalogue as terms
from wattworth.core.result import Metric, Result
from wattworth.core.text import Text, say
from wattworth.report.locales.messages import Locale
from wattworth.report.pages.facts import Facts
from wattworth.report.pages.verdict import Tone, verdict_on


@dataclass(frozen=True)
class Answer:
    """A verdict, the metrics that it stands on, and paragraphs that explain it."""

    verdict: Text
    tone: Tone
    key_metrics: tuple[Metric, ...]
    paragraphs: tuple[tuple[Text, ...], ...]


def _answer(
    facts: Facts, verdict: Text, tone: Tone, key_metrics: tuple[str, ...], *paragraphs: Iterator[Text]
) -> Answer:
    shown = tuple(facts.result.metrics[name] for name in key_metrics if name in facts.result.metrics)
    return Answer(verdict, tone, shown, tuple(filter(None, map(tuple, paragraphs))))


def answer_of(result: Result, locale: Locale) -> Answer:
    """What it costs, when it pays back, what it is worth, what outages remain and how sure that is."""
    facts = Facts(result, locale)
    if not facts.known("npv") and ("npv" in result.metrics or not any(map(facts.known, result.metrics))):
        reasons = facts.notes("npv") or facts.notes(*result.metrics)
        return _answer(facts, say("No answer was found."), "bad", (), iter(reasons))
    if "npv" not in result.metrics:
        energy = tuple(term.name for term in (terms.PV, terms.WIND, terms.LOAD, terms.HEAT, terms.GHI))
        return _answer(facts, say("Energy in the first year"), "plain", energy, _energy(facts), _yield_risk(facts))
    if facts.known("cumulative_cost"):
        return _cost_comparison(facts)
    paragraphs = (_cost, _payback_and_worth, _money_alone, _bills, _outages, _risk)
    return _answer(facts, *verdict_on(facts), _key_metrics(facts), *(tell(facts) for tell in paragraphs))


def _kinder_measures(facts: Facts) -> list[str]:
    """The NPVs by other measures that show a gain where the method's own shows a loss."""
    return [name for name in ("incremental_npv", "equity_npv") if facts.npv < 0 < (facts.value(name) or 0)]


def _key_metrics(facts: Facts) -> tuple[str, ...]:
    """An NPV by another measure stands beside the plain one if the verdict may rest on it."""
    others = _kinder_measures(facts)
    if facts.values_power:
        others.append("cash_npv")
    if facts.value("unserved_hours") or facts.value("baseline_unserved_hours"):
        others.append("unserved_hours")
    if facts.known("loss_probability") and not _kinder_measures(facts):
        others.append(facts.loss_in_money)
    return ("capex", facts.payback_in_money, "npv", *(others or ["irr"]))


def _energy(facts: Facts) -> Iterator[Text]:
    if facts.known("pv_kwh"):
        yield say("The PV arrays can deliver {energy}.", energy=facts.words("pv_kwh"))
    if facts.known("wind_kwh"):
        yield say("The turbines can deliver {energy}.", energy=facts.words("wind_kwh"))
    if facts.known("load_kwh"):
        yield say("Consumption is {energy}.", energy=facts.words("load_kwh"))
    yield say("This scenario has no economic model, so it does not say whether anything pays.")


def _cost(facts: Facts) -> Iterator[Text]:
    capex = facts.value("capex") or 0.0
    start = {item: float(amounts[0]) for item, amounts in facts.result.ledger.items() if amounts[0]}
    outlay = -sum(start.values())
    others = [facts.locale.text(item.label).lower() for item in start if item.name != terms.INVESTMENT.name]
    if capex:
        yield say("The equipment costs {cost}.", cost=facts.money(capex))
    if outlay > 0 and abs(outlay - capex) > 0.005 * capex:
        yield say(
            "With all else at the start ({items}), the net outlay is {cost}.",
            items=", ".join(others) or say("other costs"),
            cost=facts.money(outlay),
        )
    elif capex and others and outlay <= 0 and not facts.flows("loan")[0]:
        yield say("With all else at the start ({items}), nothing is left to pay.", items=", ".join(others))
    if loan := facts.flows("loan")[0]:
        yield say(
            "A loan of {amount} takes up to {payment} a year to repay. "
            "The payback and return are those of the owner's money.",
            amount=facts.money(loan),
            payment=facts.money(facts.flows("loan_interest", "loan_principal").min()),
        )


def _payback_and_worth(facts: Facts) -> Iterator[Text]:
    if facts.values_power:
        yield say("The next figures count a value put on power in outages, which is not money.")
    if years := facts.value("payback_years"):
        yield say("It pays back in {years}.", years=facts.words("payback_years"))
    yield from facts.notes("payback_years")
    if years and facts.differ("payback_years", "discounted_payback_years"):
        yield say("With discounting, it pays back in {years}.", years=facts.words("discounted_payback_years"))
    elif years and facts.npv < 0:
        yield say("With discounting, it does not.")
    yield from _worth(facts)


def _worth(facts: Facts) -> Iterator[Text]:
    years, amount = len(facts.rates), facts.money(facts.npv)
    if facts.npv > 0:
        yield say("Over {years} years it gains {amount} in today's money.", years=years, amount=amount)
    elif facts.npv < 0 and facts.value("payback_years"):
        yield say(
            "Over {years} years it earns {amount} less, in today's money, than the discount rate asks.",
            years=years,
            amount=amount,
        )
    elif facts.npv < 0:
        yield say("Over {years} years it loses {amount} in today's money.", years=years, amount=amount)
    yield _discounting(facts)
    if facts.known("irr") and not facts.notes("irr"):
        yield say("The internal rate of return is {rate} a year.", rate=facts.words("irr"))
    yield from _other_views(facts)


def _money_alone(facts: Facts) -> Iterator[Text]:
    if not facts.values_power:
        return
    amount = facts.words("cash_npv")
    yield say("With no value put on power in outages, the net present value is {amount}.", amount=amount)
    if not facts.known("cash_payback_years"):
        yield say("In money alone, it does not pay back.")
    elif facts.value("cash_payback_years"):
        yield say("In money alone, it pays back in {years}.", years=facts.words("cash_payback_years"))


def _other_views(facts: Facts) -> Iterator[Text]:
    """What the NPV would be by another measure."""
    if facts.differ("npv", "incremental_npv"):
        yield say(
            "This method gives no credit for the bill avoided. With that credit, the net present value is {amount}.",
            amount=facts.words("incremental_npv"),
        )
    if facts.differ("npv", "project_npv"):
        yield say("This method charges the whole investment and the loan's interest too.")
    if facts.differ("npv", "equity_npv"):
        amount = facts.words("equity_npv")
        yield say("Counting the loan as it is drawn and repaid, the owner's value is {amount}.", amount=amount)
    if facts.differ("npv", "project_npv"):
        yield say("With no loan, the net present value is {amount}.", amount=facts.words("project_npv"))


def _discounting(facts: Facts) -> Text:
    if not any(facts.rates):
        return say("Later money is not discounted.")
    low, *high = facts.rate_range
    if not high:
        return say("Later money is discounted at {rate} a year.", rate=low)
    return say("Later money is discounted at {low} to {high} a year.", low=low, high=high[0])


def _bills(facts: Facts) -> Iterator[Text]:
    bill, before = facts.value("bill") or 0.0, facts.value("baseline_bill")
    if bill < 0:
        yield say("In the first year, sales exceed the electricity bill by {amount}.", amount=facts.money(bill))
    elif bill or before:
        yield say("The first year's electricity bill is {amount}.", amount=facts.money(bill))
    if before is not None and before < 0:
        yield say("Without the project, sales exceed the bill by {amount}.", amount=facts.money(before))
    elif before is not None and (bill or before):
        yield say("Without the project, the bill is {amount}.", amount=facts.money(before))
    if (saved := facts.flows("fuel", "heating_fuel")[1]) > 0:
        yield say("In the first year, {amount} less is spent on fuel.", amount=facts.money(saved))
    elif saved < 0:
        yield say("In the first year, {amount} more is spent on fuel.", amount=facts.money(saved))


def _outages(facts: Facts) -> Iterator[Text]:
    if facts.value("unserved_hours"):
        yield say("In the first year, power falls short for {hours}.", hours=facts.words("unserved_hours"))
    elif facts.value("unserved_kwh"):
        yield say("In the first year, {energy} of the load goes unserved.", energy=facts.words("unserved_kwh"))
    elif facts.value("baseline_unserved_hours"):
        yield say("In the first year, no hours without power remain.")
    if facts.value("baseline_unserved_hours"):
        yield say("Without the project, it falls short for {hours}.", hours=facts.words("baseline_unserved_hours"))
    if facts.known("unserved_kwh"):
        yield from facts.notes("unserved_kwh")


def _risk(facts: Facts) -> Iterator[Text]:
    if not facts.known("npv_q10", "npv_q50", "npv_q90"):
        yield from facts.notes("npv_q50")
        return
    yield say(
        "With the uncertain inputs varied, the net present value lies between {low} and {high} in eight cases of ten, "
        "and its median is {median}.",
        low=facts.words("npv_q10"),
        median=facts.words("npv_q50"),
        high=facts.words("npv_q90"),
    )
    if _is_cost_alone(facts):
        return
    if facts.value("loss_probability"):
        yield say("The chance of a loss is {chance}.", chance=facts.words("loss_probability"))
        if any(facts.rates):
            yield say("Earning less than the discount rate counts as a loss.")
    elif facts.known("loss_probability"):
        yield say("None of the cases tried made a loss.")
    if facts.value("payback_years_q90"):
        yield say("In nine cases of ten, it pays back within {years}.", years=facts.words("payback_years_q90"))
    if facts.values_power:
        yield say("All of these count the value put on power in outages.")
    if facts.differ("loss_probability", "cash_loss_probability"):
        yield say("In money alone, the chance of a loss is {chance}.", chance=facts.words("cash_loss_probability"))
    if _kinder_measures(facts):
        yield say("All of these are by this method's net present value, not by the other measure above.")
    yield from _yield_risk(facts)


def _yield_risk(facts: Facts) -> Iterator[Text]:
    if facts.differ("yield_p50_kwh", "yield_p90_kwh"):
        energy = facts.words("yield_p90_kwh")
        yield say("In nine cases of ten, the first year's generation is at least {energy}.", energy=energy)
    yield from facts.notes("yield_p90_kwh")


def _is_cost_alone(facts: Facts) -> bool:
    """Without a reference the ledger holds only costs, so its negative NPV is no loss."""
    return facts.known("cumulative_cost") and not facts.known("reference_cumulative_cost")


def _cost_comparison(facts: Facts) -> Answer:
    if _is_cost_alone(facts):
        verdict = say("It costs {amount} in today's money.", amount=facts.words("cumulative_cost"))
        return _answer(facts, verdict, "plain", ("capex", "cumulative_cost"), _costs(facts), _risk(facts))
    tone: Tone = "good" if facts.npv > 0 else "bad" if facts.npv < 0 else "plain"
    verdicts = {
        "good": say("It costs {amount} less than the reference.", amount=facts.money(facts.npv)),
        "bad": say("It costs {amount} more than the reference.", amount=facts.money(facts.npv)),
        "plain": say("It costs the same as the reference."),
    }
    key_metrics = ("capex", "cumulative_cost", "reference_cumulative_cost", "crossover_year")
    return _answer(facts, verdicts[tone], tone, key_metrics, _costs(facts), _risk(facts))


def _costs(facts: Facts) -> Iterator[Text]:
    yield say("The equipment costs {cost}.", cost=facts.words("capex"))
    yield say(
        "Over {years} years, all costs come to {amount} in today's money.",
        years=len(facts.rates),
        amount=facts.words("cumulative_cost"),
    )
    if _is_cost_alone(facts):
        yield say("No reference is given, so there is no gain or payback to report.")
    else:
        yield say("Those of the reference come to {amount}.", amount=facts.words("reference_cumulative_cost"))
        if (year := facts.value("crossover_year")) is not None:
            yield say("From year {year:.0f} on, it stays the cheaper of the two.", year=year)
        yield from facts.notes("crossover_year")
    yield _discounting(facts)
