"""Which offer the figures favour, and why. Only cash and hours without power count."""

from collections.abc import Mapping
from dataclasses import dataclass

from wattworth.core.text import Label, Text, say
from wattworth.models.quote import Quote, hours_text
from wattworth.report.locales.messages import Locale

_NOTABLE_HOURS = 1.0


@dataclass(frozen=True)
class Choice:
    """The title of that offer, or None if the money is better kept."""

    title: str | None
    reason: Text
    aside: Text | None = None
    """On an offer that leaves fewer hours without power."""


def choose(quotes: Mapping[str, Quote], locale: Locale, currency: str, years: int, rate: Label) -> Choice:
    """The one that gains most. If none gains, the one that covers an hour without power for least."""
    gaining = [
        title for title, quote in quotes.items() if quote.planned.worth > 0 and quote.planned.payback_years is not None
    ]
    if gaining:
        best = max(gaining, key=lambda title: quotes[title].planned.worth)
        amount = locale.quantity(quotes[best].planned.worth, "currency", currency)
        if len(quotes) == 1:
            reason = say(
                "This offer pays: over {years} years it leaves you {amount} better off, in today's money.",
                years=years,
                amount=amount,
            )
        else:
            reason = say(
                "Choose ‘{offer}’: over {years} years it leaves you with the most, {amount} in today's money.",
                offer=best,
                years=years,
                amount=amount,
            )
        return Choice(best, reason, _brighter(quotes, best, locale))
    if (cheapest := _cheapest_cover(quotes, 0.0, None)) is None:
        if len(quotes) == 1:
            return Choice(None, say("This offer does not pay: your money does better at {rate} a year.", rate=rate))
        return Choice(None, say("None of these offers pays: your money does better at {rate} a year.", rate=rate))
    before, after = (hours_text(hours, locale) for hours in quotes[cheapest].dark_hours)
    if len(quotes) == 1:
        reason = say(
            "This offer does not pay in money, so choose it only for power in outages: it cuts the time without power "
            "from {before} to {after} in the first year.",
            before=before,
            after=after,
        )
    else:
        reason = say(
            "None of these offers pays in money, but for power in outages choose ‘{offer}’: it costs least for each "
            "hour that it covers.",
            offer=cheapest,
        )
    return Choice(cheapest, reason, _brighter(quotes, cheapest, locale))


def _cheapest_cover(quotes: Mapping[str, Quote], worth: float, hours: float | None) -> str | None:
    """The offer that gives up least of this worth for each hour that it takes off these, or off the baseline's."""
    covered = {
        title: (quote.dark_hours.before if hours is None else hours) - quote.dark_hours.after
        for title, quote in quotes.items()
        if quote.is_dependable
    }
    costs = {
        title: (worth - quotes[title].planned.worth) / own for title, own in covered.items() if own >= _NOTABLE_HOURS
    }
    return min(costs, key=costs.__getitem__, default=None)


def _brighter(quotes: Mapping[str, Quote], chosen: str, locale: Locale) -> Text | None:
    own = quotes[chosen]
    hours = own.dark_hours.after if own.is_dependable else own.dark_hours.before
    if (other := _cheapest_cover(quotes, own.planned.worth, hours)) is None:
        return None
    return say(
        "If power in outages matters more to you, ‘{offer}’ leaves {after} without it in the first year, not {before}.",
        offer=other,
        after=hours_text(quotes[other].dark_hours.after, locale),
        before=hours_text(hours, locale),
    )
