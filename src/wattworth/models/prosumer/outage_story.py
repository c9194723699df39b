"""What a result says of outages: what is carried and for how long, and the hours that stay without power."""

from collections.abc import Iterator

from wattworth.core.catalogue import Term
from wattworth.core.estimates import DARK_QUANTILES
from wattworth.core.text import Label, Text, say, sentences
from wattworth.dispatch.interface import LONGEST_AUTONOMY_HOURS
from wattworth.models.facts import Facts
from wattworth.models.headline import Verdict
from wattworth.models.prosumer import outage_words as said
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.backup import TOO_FEW

_NOTABLY_LONGER = 1.2
_NOTABLY_DARK = 0.1


class OutageStory(Facts):
    """The sentences that the page and the proposal share."""

    @property
    def can_run(self) -> bool:
        """Whether no appliance that is wanted is too much for it."""
        return said.CANNOT_RUN not in self.result.words

    @property
    def differs_by_season(self) -> bool:
        """Whether the backup time does."""
        less, more = sorted(self.value(each) or 0.0 for each in (terms.AUTONOMY_WINTER, terms.AUTONOMY_SUMMER))
        return more > _NOTABLY_LONGER * less and self.differ(terms.AUTONOMY_WINTER, terms.AUTONOMY_SUMMER)

    def verdict(self) -> Verdict:
        """That on a backup, which loses money."""
        if not self.can_run:
            return next(self.weakness()), "bad"
        price = say("Each hour that it covers costs {cost}.", cost=self.money(self.value(terms.COST_PER_HOUR) or 0.0))
        return sentences(*self._promise(), *self._left_dark(), price, *self.weakness()), "plain"

    def in_short(self, is_in_verdict: bool) -> Iterator[Text]:
        """What it carries and for how long, or why the hours without power cannot be trusted."""
        if said.CARRIED in self.result.words and not is_in_verdict:
            yield from (*(self._promise() if self.can_run else ()), *self.weakness())
        if not self.can_run:
            yield TOO_FEW

    def grid(self) -> Iterator[Text]:
        """When it fails, and what is then switched off."""
        yield from self.said(said.WHEN)
        if self.value(terms.OUTAGE_HOURS):
            yield say("The first year has {hours} without the grid.", hours=self.words(terms.OUTAGE_HOURS))
        yield from self.said(said.SWITCHED_OFF)

    def poor_years(self) -> Iterator[Text]:
        """The hours without power in a worse year than the first."""
        if self.can_run and self.differ(terms.UNSERVED_HOURS, terms.WORST_HOURS):
            yield say(
                "In its worst year, the project leaves {hours} without power.", hours=self.words(terms.WORST_HOURS)
            )
        if self.value(poor := DARK_QUANTILES[0.9]):
            yield say(
                "In nine cases of ten, the first year has at most {poor} without power, and the median is {median}.",
                poor=self.words(poor),
                median=self.words(DARK_QUANTILES[0.5]),
            )

    def poor_moments(self) -> Iterator[Text]:
        """The backup time from a worse moment than the typical one."""
        if said.CARRIED not in self.result.words or not self.can_run:
            return
        if not self.value(terms.AUTONOMY_Q10):
            yield say("For a tenth of the year or more, a sudden outage would find no backup at all.")
        elif self.differ(terms.AUTONOMY_MIN, terms.AUTONOMY_Q50):
            yield say(
                "In nine sudden outages of ten it lasts at least {usual}, and in the worst {least}.",
                usual=self.time(terms.AUTONOMY_Q10),
                least=self.time(terms.AUTONOMY_MIN),
            )

    def provisos(self) -> Iterator[Text]:
        """What the backup time takes for granted."""
        if said.CARRIED in self.result.words and self.can_run and self.known(terms.CYCLES):
            yield say("The backup time assumes a new battery that has recharged since the last outage.")
        yield from self.said(said.ON_FUEL) if self.can_run else ()

    def conditions(self) -> Iterator[Text]:
        """On what else the backup time depends."""
        for condition in (said.WITH_EXISTING, said.NEEDS_RECHARGING, said.CURFEW):
            yield from self.said(condition)

    def time(self, autonomy: Term) -> Label:
        """A backup time."""
        is_endless = (self.value(autonomy) or 0.0) >= LONGEST_AUTONOMY_HOURS
        return say("14 days or more") if is_endless else self.words(autonomy)

    def weakness(self) -> Iterator[Text]:
        """The appliance that it cannot run or start."""
        if name := self.result.words.get(said.CANNOT_RUN):
            yield say("It is too weak to run {appliance} in an outage.", appliance=name)
        if name := self.result.words.get(said.MAY_NOT_START):
            yield say("But it may be too weak to start {appliance}.", appliance=name)

    def _promise(self) -> Iterator[Text]:
        yield self._carries()
        yield from self.conditions()

    def _left_dark(self) -> Iterator[Text]:
        """The backup time says nothing of gaps that are too short to recharge in."""
        hours, before = terms.UNSERVED_HOURS, terms.BASELINE_UNSERVED_HOURS
        if (self.value(hours) or 0) > _NOTABLY_DARK * (self.value(before) or 0):
            yield say("Of {before} without power, {hours} remain.", before=self.words(before), hours=self.words(hours))

    def _carries(self) -> Text:
        load = self.result.words[said.CARRIED]
        if self.differs_by_season:
            return say(
                "In an outage it typically carries {load} for {winter} in winter, and for {summer} in summer.",
                load=load,
                winter=self.time(terms.AUTONOMY_WINTER),
                summer=self.time(terms.AUTONOMY_SUMMER),
            )
        return say(
            "In an outage it typically carries {load} for {time}.", load=load, time=self.time(terms.AUTONOMY_Q50)
        )
