"""The method's headline, which compares costs, since it has no outlay to earn back."""

from collections.abc import Iterable, Iterator

from wattworth.core.catalogue import CAPEX, Term
from wattworth.core.text import Text, say
from wattworth.models.headline import Headline, Verdict
from wattworth.models.published.cumulative_cost.equations import CROSSOVER, CUMULATIVE_COST, REFERENCE_CUMULATIVE_COST

PLANTS = "plants"
"""The name in `Result.words` of the sentences that say what is bought, and in place of what."""


class CostHeadline(Headline):
    """Without a reference the ledger holds only costs, so its negative NPV is no loss."""

    @property
    def has_reference(self) -> bool:
        """Whether there is an installation to compare with."""
        return self.known(REFERENCE_CUMULATIVE_COST)

    def verdict(self) -> Verdict:
        """What it costs, or how much less than the reference."""
        if not self.has_reference:
            return say("It costs {amount} in today's money.", amount=self.words(CUMULATIVE_COST)), "plain"
        if self.npv > 0:
            return say("It costs {amount} less than the reference.", amount=self.money(self.npv)), "good"
        if self.npv < 0:
            return say("It costs {amount} more than the reference.", amount=self.money(self.npv)), "bad"
        return say("It costs the same as the reference."), "plain"

    def key_metrics(self) -> Iterable[Term]:
        """The costs."""
        return CAPEX, CUMULATIVE_COST, *((REFERENCE_CUMULATIVE_COST, CROSSOVER) if self.has_reference else ())

    def paragraphs(self) -> Iterable[Iterator[Text]]:
        """The costs, and how sure they are."""
        return self.cost(), self.risk()

    def cost(self) -> Iterator[Text]:
        """What is compared, and from when one is the cheaper."""
        yield from self.said(PLANTS)
        if self.has_reference:
            if (year := self.value(CROSSOVER)) is not None:
                yield say("From year {year:.0f} on, it stays the cheaper of the two.", year=year)
            yield from self.notes(CROSSOVER)
        else:
            yield say("No reference is given, so there is no gain or payback to report.")
        yield self.discounting()

    def details(self) -> Iterable[Iterator[Text]]:
        """It has no payback or rate of return."""
        return ()

    def chances(self) -> Iterator[Text]:
        """Only against a reference."""
        return super().chances() if self.has_reference else iter(())
