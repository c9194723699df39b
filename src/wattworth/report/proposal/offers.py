"""The offers side by side: the rows of a proposal's tables, its line items and its charts."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import MONTH_AXIS, Axis, Band, Chart, Level, Line
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Label, Text, quantity, say
from wattworth.equipment.offer import EQUIPMENT_NAMES
from wattworth.models.contract import model_named
from wattworth.models.facts import Facts
from wattworth.models.headline import NOTABLE_RISK
from wattworth.models.quote import Outlook, Quote, hours_text
from wattworth.report.locales.messages import Locale
from wattworth.report.proposal.document import PriceList, Shown, TableRow
from wattworth.report.views import ScenarioView

_DASH = Shown(("–",), is_figure=False)
_MONTHS = np.arange(1.0, 13)
_LEAST_AMOUNT = 0.5
_FACES = "pv.arrays."
_SAME_BASELINE = 0.02
"""An offer without weather may lie on another calendar year."""


@dataclass(frozen=True)
class SideBySide:
    """The offers by their titles, and the currency and rate in which prices are given too."""

    views: Mapping[str, ScenarioView]
    locale: Locale
    also_in: tuple[str, float] | None

    @cached_property
    def quotes(self) -> dict[str, Quote]:
        """What the model says of each."""
        models = ((title, model_named(view.result.model).quote, view) for title, view in self.views.items())
        return {title: quote(view.result, self.locale) for title, quote, view in models if quote}

    @cached_property
    def client(self) -> Facts:
        """For the currency, years and discount rate, which all share."""
        return Facts(next(iter(self.views.values())).result, self.locale)

    @property
    def years(self) -> int:
        """How many are appraised, with any of construction."""
        return len(self.client.rates)

    def require_one_baseline(self) -> None:
        """Settings that seem to agree may still give another bill or other outages with nothing built."""
        (first, ours), *others = self.quotes.items()
        for title, theirs in others:
            for what, one, other in (
                ("bill for the first year", ours.bill.before, theirs.bill.before),
                ("hours without power", ours.dark_hours.before, theirs.dark_hours.before),
            ):
                if not math.isclose(one, other, rel_tol=_SAME_BASELINE, abs_tol=1):
                    differ = f"{one:,.0f} against {other:,.0f}"
                    fault = f"names {first} and {title}, whose baselines differ in their {what}: {differ}."
                    raise InputError(Problem(fault, "Describe what is there today alike in both.", "offers"))

    def money(self, amount: float) -> str:
        """In whole units."""
        return self.locale.quantity(
            amount if abs(amount) >= _LEAST_AMOUNT else 0, "currency", self.client.result.currency
        )

    def comparisons(self) -> Iterator[TableRow]:
        """The rows of the first page."""
        quotes = self.quotes.values()
        recovers_vat = any(quote.recovers_vat for quote in quotes)
        got = (
            Shown(tuple(self._equipment(view)), tuple(map(self.locale.text, quote.bought)), is_figure=False)
            for view, quote in zip(self.views.values(), quotes, strict=True)
        )
        yield TableRow(self.locale.text(say("What you get")), "", tuple(got))
        net = self.locale.text(say("without VAT")) * recovers_vat
        yield TableRow(self.locale.text(say("Price")), net, tuple(map(self._price, self.views.values(), quotes)))
        if any(quote.instalment or self.money(quote.down_payment) != self.money(quote.price) for quote in quotes):
            yield self._row(
                say("You pay at the start"),
                say("after any loan and grant"),
                lambda quote: self._paid_now(quote.down_payment),
            )
        if any(quote.instalment for quote in quotes):
            yield self._row(say("Loan payment per month"), "", self._instalment)
        if any(quote.avoided_outlay >= _LEAST_AMOUNT for quote in quotes):
            hint = say("a connection or heating that you would need otherwise")
            yield self._row(say("You need not buy"), hint, lambda quote: self._paid_now(quote.avoided_outlay))
        hint = say("in the first year, with VAT") if recovers_vat else say("in the first year")
        yield self._row(say("Electricity bill"), hint, self._bill)
        if any(abs(quote.fuel_saving) >= _LEAST_AMOUNT for quote in quotes):
            yield self._row(say("Fuel"), say("in the first year"), self._fuel)
        if any(any(quote.dark_hours) for quote in quotes):
            yield self._row(say("Hours without power"), say("in the first year"), self._dark_hours)
        if any(quote.backup for quote in quotes):
            on_fuel = any(quote.has_generator for quote in quotes)
            label = say("How long the backup lasts") if on_fuel else say("How long the battery lasts")
            yield self._row(label, say("in a typical outage"), self._backup)
        yield from self.results()

    def results(self) -> Iterator[TableRow]:
        """The last of those, which begin with the payback and the gain."""
        quotes = self.quotes.values()
        hint = say("with the loan's interest") if any(quote.instalment for quote in quotes) else ""
        yield self._row(say("Your money is back"), hint, lambda quote: self._payback(quote.planned))
        label = say("Gain over {years} years", years=self.years)
        yield self._row(label, say("in today's money"), self._gain)
        if any(quote.loss_chance is not None for quote in quotes):
            yield self._row(say("Chance of a loss"), say("that the gain is below zero"), self._loss_chance)
        if any(quote.catches for quote in quotes):
            yield self._row(say("Keep in mind"), "", self._catches)

    def outlooks(self) -> Iterator[TableRow]:
        """The rows of prices that rise slower and faster."""
        if not all(quote.slower_and_faster for quote in self.quotes.values()):
            return
        yield self._row(say("Slower"), "", lambda quote: self._outlook(quote.slower_and_faster[0]))
        yield self._row(say("As assumed"), "", lambda quote: self._outlook(quote.planned))
        yield self._row(say("Faster"), "", lambda quote: self._outlook(quote.slower_and_faster[1]))

    def price_lists(self) -> Iterator[PriceList]:
        """That of each offer."""
        for view, quote in zip(self.views.values(), self.quotes.values(), strict=True):
            lines = tuple(
                (
                    self.locale.text(item.label),
                    self.locale.text(quantity(item.count, "")),
                    self._unit_price(item.amount / item.count),
                    self.money(item.amount),
                )
                for item in view.result.line_items
                if item.count
            )
            yield PriceList(lines, self._price(view, quote), " · ".join(self._equipment(view)))

    def money_chart(self) -> Chart:
        """Each offer's balance by year."""
        lines = (
            Line(title, np.arange(len(each.balance), dtype=np.float64), each.balance)
            for title, each in self.quotes.items()
        )
        x, y = Axis(say("Time since purchase"), "years"), Axis(say("Amount"), "currency")
        return Chart("money", say("Saved so far, less all costs"), x, y, (*lines, Level("", 0.0)))

    @property
    def generates(self) -> bool:
        """Whether any offer has PV or wind."""
        return any(_monthly(view, shared.PV, shared.WIND).any() for view in self.views.values())

    def energy_chart(self) -> Chart:
        """What each offer makes, or else what it buys, against what is used."""
        drawn = (shared.PV, shared.WIND) if self.generates else (shared.IMPORTED,)
        lines = [Line(title, _MONTHS, _monthly(view, *drawn)) for title, view in self.views.items()]
        loads = np.array([_monthly(view, shared.LOAD) for view in self.views.values()])
        label = say("What you use") if np.allclose(loads, loads[0], rtol=0.02) else say("The most that you use")
        used = [Band(label, _MONTHS, np.zeros(12), loads.max(axis=0))] * bool(loads.any())
        title = say("What is generated on the site") if self.generates else say("What is bought from the grid")
        return Chart("energy", title, MONTH_AXIS, Axis(say("Energy"), "kWh"), (*used, *lines))

    def _row(self, label: Text, hint: Label, cell: Callable[[Quote], Shown]) -> TableRow:
        return TableRow(self.locale.text(label), self.locale.text(hint), tuple(map(cell, self.quotes.values())))

    def _shown(self, figure: Label, *notes: Label, is_loss: bool = False) -> Shown:
        return Shown((self.locale.text(figure),), tuple(map(self.locale.text, notes)), is_loss=is_loss)

    def _equipment(self, view: ScenarioView) -> Iterator[str]:
        """A roof face is named only where it has to be told from another."""
        sizes = list(view.equipment())
        faces = Counter(size.existing for size, _ in sizes if size.key.startswith(_FACES))
        for size, words in sizes:
            is_sole_face = size.key.startswith(_FACES) and faces[size.existing] == 1
            short = EQUIPMENT_NAMES.get("pv" if is_sole_face else size.key.rpartition(".")[0]) if size.unit else None
            yield f"{self.locale.text(short or size.label)}: {self.locale.text(words)}"

    def _unit_price(self, amount: float) -> str:
        currency = self.client.result.currency
        return (
            self.money(amount)
            if round(amount, 2) % 1 == 0
            else f"{self.locale.number(amount, ',.2f')}\N{NO-BREAK SPACE}{self.locale.unit('currency', currency)}"
        )

    def _paid_now(self, amount: float) -> Shown:
        if self.also_in is None or abs(amount) < _LEAST_AMOUNT:
            return self._shown(self.money(amount))
        code, rate = self.also_in
        return self._shown(self.money(amount), f"≈ {self.locale.quantity(amount / rate, 'currency', code)}")

    def _price(self, view: ScenarioView, quote: Quote) -> Shown:
        """Costs that a preset gives are nobody's offer."""
        paid, origins = self._paid_now(quote.price), {each.key: each.origin for each in view.assumptions}
        is_typical = any(".capex_" in key and origin == "preset" for key, origin in origins.items())
        if not is_typical or any(key.startswith("offer.") for key in origins):
            return paid
        return self._shown(*paid.lines, *paid.notes, say("a typical price, not a quote"))

    def _instalment(self, quote: Quote) -> Shown:
        if not quote.instalment:
            return _DASH
        paid = self._paid_now(quote.instalment)
        return self._shown(*paid.lines, *paid.notes, *quote.loan_terms)

    def _bill(self, quote: Quote) -> Shown:
        before, after = quote.bill
        now = say("now {figure}", figure=self.money(before))
        if before <= -_LEAST_AMOUNT:
            now = say("now you are paid {figure}", figure=self.money(-before))
        if after <= -_LEAST_AMOUNT:
            return self._shown(say("you are paid {figure}", figure=self.money(-after)), now)
        return self._shown(self.money(after), now)

    def _fuel(self, quote: Quote) -> Shown:
        if abs(saved := quote.fuel_saving) < _LEAST_AMOUNT:
            return _DASH
        amount = self.money(abs(saved))
        return self._shown(say("{amount} less", amount=amount) if saved > 0 else say("{amount} more", amount=amount))

    def _dark_hours(self, quote: Quote) -> Shown:
        before, after = (hours_text(hours, self.locale) for hours in quote.dark_hours)
        return self._shown(after if quote.can_run else say("not known"), say("now {figure}", figure=before))

    def _backup(self, quote: Quote) -> Shown:
        if not (quote.backup and quote.can_run):
            said = quote.backup or (say("No power in an outage"),)
            return Shown(tuple(map(self.locale.text, said)), is_figure=False, is_loss=not quote.can_run)
        return self._shown(*quote.backup)

    def _payback(self, outlook: Outlook) -> Shown:
        if outlook.payback_years is None:
            return self._shown(say("not within {years} years", years=self.years), is_loss=True)
        if outlook.payback_years == 0:
            return self._shown(say("at once"))
        return self._shown(say("in {time}", time=self.locale.quantity(outlook.payback_years, "years", "")))

    def _gain(self, quote: Quote) -> Shown:
        return self._shown(self.money(quote.planned.worth), is_loss=quote.planned.worth < 0)

    def _loss_chance(self, quote: Quote) -> Shown:
        if quote.loss_chance is None:
            return Shown((self.locale.text(say("not worked out")),), is_figure=False)
        return self._shown(
            self.locale.quantity(quote.loss_chance, "fraction", ""), is_loss=quote.loss_chance >= NOTABLE_RISK
        )

    def _catches(self, quote: Quote) -> Shown:
        return (
            Shown(tuple(map(self.locale.text, quote.catches)), is_figure=False, is_loss=True)
            if quote.catches
            else _DASH
        )

    def _outlook(self, outlook: Outlook) -> Shown:
        back = say("money not back")
        if outlook.payback_years is not None:
            back = say("money back in {time}", time=self.locale.quantity(outlook.payback_years, "years", ""))
        return self._shown(self.money(outlook.worth), back, is_loss=outlook.worth < 0)


def _monthly(view: ScenarioView, *terms: Term) -> Floats:
    columns = view.result.tables.get("monthly", {})
    return sum((columns[term] for term in terms if term in columns), np.zeros(12))
