"""What a study found, by group, by model and by search, for the opening of its page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wattworth.analyses.compare.leaders import Ranking
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import CHOSEN, NPV
from wattworth.core.text import Label, Text, listed, say, sentences
from wattworth.report.locales.messages import Locale
from wattworth.report.views import Summary
from wattworth.scenario.labels import CHOICES

MOST_SHOWN = 12
"""Of each kind."""


@dataclass(frozen=True)
class Found:
    """One line. It names the scenario in row `row`, if any, and its title leads to the table under `filters`."""

    title: Label
    filters: dict[str, str]
    before: Text
    row: int | None = None
    after: Label = ""


def by_group(summary: Summary, rankings: Sequence[Ranking], locale: Locale) -> Iterator[Found]:
    """The best of each, and its lead."""
    for ranking in rankings[:MOST_SHOWN]:
        (best, npv), *others = ranking.foremost
        said = [say("Its net present value is {amount}.", amount=locale.quantity(npv, "currency", ranking.currency))]
        for name, second in others:
            lead = locale.quantity(npv - second, "currency", ranking.currency)
            said.append(say("That is {amount} ahead of {other_name}.", amount=lead, other_name=name))
        if ranking.cautions:
            said.append(say("Mind that {cautions}.", cautions=listed(ranking.cautions)))
        before = say("Of {count:,} scenarios, the best is", count=ranking.count)
        yield Found(ranking.group, {"group": ranking.group}, before, summary.names.index(best), sentences(*said))


def by_model(summary: Summary, locale: Locale) -> Iterator[Found]:
    """How many pay, and the one that pays most. Currencies are kept apart."""
    rows_of, npvs = defaultdict(list), _cash_npvs(summary)
    for row, pair in enumerate(zip(summary.models, summary.currencies, strict=True)):
        rows_of[pair].append(row)
    for (model, currency), rows in sorted(rows_of.items(), key=lambda pair: (pair[0][0], -len(pair[1])))[:MOST_SHOWN]:
        sign = [locale.unit("currency", currency)] if currency else []
        title, own = listed([CHOICES.get(model, model), *sign]), npvs[rows]
        if np.isnan(own).all():
            yield Found(title, {"model": model}, say("{count:,} scenarios", count=len(rows)))
            continue
        before = say(
            "Scenarios whose net present value is above zero: {paying:,} of {total:,}. The highest is that of",
            paying=int((own > 0).sum()),
            total=len(rows),
        )
        best = rows[int(np.nanargmax(own))]
        after = say("It is {amount}.", amount=locale.quantity(npvs[best], "currency", currency))
        yield Found(title, {"model": model, "search": currency}, before, best, after)


def by_search(summary: Summary, locale: Locale) -> Iterator[tuple[int, Label]]:
    """What each sizing or break-even search with a page of its own chose."""
    chosen = {term: column for term, column in summary.values.items() if term.meaning == CHOSEN}
    rows = (row for row, folder in enumerate(summary.folders) if folder)
    for row in [row for row in rows if any(np.isfinite(column[row]) for column in chosen.values())][:MOST_SHOWN]:
        values = ((term, float(column[row])) for term, column in chosen.items() if np.isfinite(column[row]))
        words = (
            f"{locale.text(term.label)}: {locale.exact(value, term.unit, summary.currencies[row])}"
            for term, value in values
        )
        yield row, "; ".join(words)


def _cash_npvs(summary: Summary) -> Floats:
    """A model that can put a value on power in outages gives its NPV without that too."""
    npvs = summary.values.get(NPV, np.full(len(summary.names), np.nan))
    for term, column in summary.values.items():
        if term.featured and term.featured.leaves_out:
            npvs = np.where(np.isnan(column), npvs, column)
    return npvs
