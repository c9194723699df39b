"""The one sentence that heads an investment's page."""

from typing import Literal, TypeAlias

from wattworth.core.text import Text, say
from wattworth.report.pages.facts import Facts

Tone: TypeAlias = Literal["good", "bad", "plain"]
NOTABLE_RISK = 0.1
"""From this chance of a loss upwards, the verdict itself mentions it."""
NOTABLE_SHORTAGE_KWH = 1.0


def verdict_on(facts: Facts) -> tuple[Text, Tone]:
    """Whether it pays. Where the page's other figures seem to disagree with the NPV, the sentence says why."""
    if not facts.value("capex") and not any(amounts.any() for amounts in facts.result.ledger.values()):
        return say("Nothing is bought, and nothing is gained or lost."), "plain"
    if not facts.npv:
        return say("The investment just breaks even."), "plain"
    return _on_loss(facts) if facts.npv < 0 else _on_gain(facts)


def _on_loss(facts: Facts) -> tuple[Text, Tone]:
    if (facts.value("incremental_npv") or 0) > 0:
        return say("The investment pays only when the bill that it avoids is counted."), "plain"
    if (facts.value("equity_npv") or 0) > 0:
        return say("The investment pays for its owner, though not by this method's net present value."), "plain"
    if (facts.value("cash_npv") or 0) > 0:
        return say("The investment pays in money, but not when the power that it fails to give is counted."), "plain"
    if not facts.value(facts.payback_in_money):
        return say("The investment does not pay."), "bad"
    if len(rates := facts.rate_range) == 1:
        return say("The money comes back, but earns less than the required {rate} a year.", rate=rates[0]), "bad"
    return say("The money comes back, but earns less than is required."), "bad"


def _on_gain(facts: Facts) -> tuple[Text, Tone]:
    if (facts.value("cash_npv") or 0) < 0:
        return say("The investment pays only when power in outages is given a value."), "plain"
    if sum(amounts.sum() for amounts in facts.result.ledger.values()) < 0:
        return say("More is paid than comes back. The investment gains only because its costs come late."), "plain"
    if (facts.value("loss_probability") or 0) >= NOTABLE_RISK:
        chance = facts.words("loss_probability")
        return say("The investment pays as planned, but the chance of a loss is {chance}.", chance=chance), "plain"
    if (facts.value("cash_loss_probability") or 0) >= NOTABLE_RISK:
        return say(
            "The investment pays as planned, but in money alone the chance of a loss is {chance}.",
            chance=facts.words("cash_loss_probability"),
        ), "plain"
    if not facts.value("capex"):
        return say("It gains, but no cost of equipment is counted."), "plain"
    if (facts.value("unserved_kwh") or 0) > (facts.value("baseline_unserved_kwh") or 0) + NOTABLE_SHORTAGE_KWH:
        return say("The investment pays, but it leaves part of the load without power."), "plain"
    return say("The investment pays."), "good"
