"""A proposal's words: its headings, its advice, and what it rests on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from wattworth.core.charts import Chart
from wattworth.core.text import Label, Text, listed, quantity, say, sentences
from wattworth.models.headline import NOTABLE_RISK
from wattworth.report.figures.style import COLOURS
from wattworth.report.pages.basis import by_block, omissions
from wattworth.report.plain_words import PlainWords
from wattworth.report.proposal.choice import Choice, choose
from wattworth.report.proposal.document import Brochure, Illustration, OfferHead, Passage
from wattworth.report.proposal.offers import SideBySide
from wattworth.report.proposal.settings import ProposalSettings
from wattworth.report.views import Heading, ScenarioView

_TITLES = {"model": say("Money"), "tariff": say("Tariff and sales")}


def brochure_of(
    settings: ProposalSettings, offers: SideBySide, heading: Heading, drawn: Callable[[Chart], str]
) -> Brochure:
    """`drawn` turns a chart into its SVG."""
    locale, client = offers.locale, offers.client
    choice = choose(offers.quotes, locale, client.result.currency, offers.years, client.rate_words)
    recommended = settings.offers[settings.recommend] if settings.recommend else None
    passages = tuple(_passages(offers))
    return Brochure(
        language=locale.language,
        date=(settings.date.year, settings.date.month, settings.date.day),
        words={name: locale.text(label) for name, label in _words(settings, offers, heading, passages).items()},
        contact=tuple((settings.firm.contact or "").splitlines()),
        advice=tuple(map(locale.text, advice(choice, recommended, settings.firm.name, offers))),
        columns=tuple(_heads(offers, choice, recommended)),
        comparisons=tuple(offers.comparisons()),
        illustrations=tuple(
            Illustration(locale.text(title), tuple(map(locale.text, paragraphs)), drawn(chart))
            for title, paragraphs, chart in _illustrations(offers)
        ),
        outlooks=tuple(offers.outlooks()),
        price_lists=tuple(offers.price_lists()),
        passages=passages,
    )


def _words(
    settings: ProposalSettings, offers: SideBySide, heading: Heading, passages: Iterable[Passage]
) -> dict[str, Label]:
    quote, cautions = next(iter(offers.quotes.values())), any(passage.is_caution for passage in passages)
    words: dict[str, Label] = {
        "title": say("Proposal"),
        "firm": settings.firm.name,
        "for": say("Prepared for"),
        "client": settings.client,
        "dated": offers.locale.dates(settings.date.isoformat()),
        "valid": say("Prices hold until {date}", date=settings.valid_until.isoformat()),
        **premises(offers),
        "estimate": say("These are estimates, and no guarantee. Read the cautions at the end before you decide.")
        if cautions
        else say("These are estimates, and no guarantee. The last section says what they rest on."),
        "outlooks": say("If electricity prices rise slower or faster"),
        "shift": say(
            "The gain in today's money, if prices rise by {points:g} percentage points a year less or more than "
            "assumed. Prices of sale that follow the market move too, and fixed ones do not.",
            points=100 * quote.price_shift,
        ),
        "items": say("What you pay for"),
        "item": say("What is bought"),
        "count": say("Quantity"),
        "each": say("Price of one"),
        "amount": say("Amount"),
        "total": say("Total"),
        "basis": say("What these figures rest on"),
        "run": say("Worked out hour by hour with wattworth. Run {run}.", run=heading.run_id),
        "rate": "",
    }
    if offers.also_in:
        code, rate = offers.also_in
        words["rate"] = say(
            "One {code} is counted as {rate}.", code=code, rate=quantity(rate, offers.client.result.currency)
        )
    return words


def premises(offers: SideBySide) -> dict[str, Label]:
    """What the first page's figures cannot be read without."""
    prices = dict.fromkeys(offers.locale.text(text) for each in offers.quotes.values() for text in each.premises)
    today = say(
        "‘Today's money’ allows for waiting: your money could earn {rate} a year elsewhere, so a gain is what is "
        "left beyond that. An offer can bring its price back and still show a loss.",
        rate=offers.client.rate_words,
    )
    return {"today": today, "prices": " ".join(prices)}


def advice(choice: Choice, recommended: str | None, firm: str, offers: SideBySide) -> Iterator[Text]:
    """Which offer to choose and why, and then what else bears on that."""
    yield choice.reason
    if chosen := offers.quotes.get(choice.title or ""):
        catches = list(chosen.catches)
        if chosen.planned.worth > 0 and (chosen.loss_chance or 0) >= NOTABLE_RISK:
            chance = offers.locale.quantity(chosen.loss_chance or 0, "fraction", "")
            catches.insert(0, say("The chance of a loss is {chance}.", chance=chance))
        if catches:
            yield say("But mind this: {catches}", catches=sentences(*catches))
    if recommended is not None and recommended != choice.title:
        if len(offers.quotes) == 1:
            yield say("{firm} recommends it all the same.", firm=firm)
        else:
            yield say("{firm} recommends ‘{offer}’ instead.", firm=firm, offer=recommended)
    if choice.aside:
        yield choice.aside


def _heads(offers: SideBySide, choice: Choice, recommended: str | None) -> Iterator[OfferHead]:
    for title, colour in zip(offers.views, COLOURS, strict=False):
        is_chosen = title == choice.title and len(offers.views) > 1
        badges = [say("Best by the figures")] * is_chosen + [say("Our recommendation")] * (title == recommended)
        yield OfferHead(title, colour, tuple(map(offers.locale.text, badges)), is_chosen)


def _illustrations(offers: SideBySide) -> Iterator[tuple[Text, list[Text], Chart]]:
    money = [
        say(
            "Each line starts with the price, less any grant and purchase avoided. "
            "It rises with what you save, and falls with what you spend."
        ),
        say("Where it rises through zero for good, your money is back. A dip is equipment that is bought again."),
        say("These amounts are in the prices of each year, so the later ones buy less than they would today."),
    ]
    if any(quote.instalment for quote in offers.quotes.values()):
        money.insert(2, say("With a loan, its interest and what you still owe are taken off."))
    yield say("Your money, year by year"), money, offers.money_chart()
    energy = [say("The shaded area is what you use in each month of the first year.")]
    if offers.generates:
        energy += [
            say("In a month in which a line is under it, you buy the rest. Above it, the surplus is sold or lost."),
            say("Even in a good month you buy at night, unless a battery has stored enough."),
        ]
    else:
        energy.append(say("Each line is the electricity that you buy with that offer."))
    yield say("Your energy, month by month"), energy, offers.energy_chart()


def _passages(offers: SideBySide) -> Iterator[Passage]:
    plain = PlainWords(offers.locale, offers.client.result.model)
    quotes = offers.quotes
    for heading in next(iter(quotes.values())).basis:
        said = {title: map(plain, quote.basis.get(heading, ())) for title, quote in quotes.items()}
        if paragraphs := _by_offers(said):
            yield Passage(plain(heading), paragraphs)
    if left_out := _by_offers({title: _left_out(view, plain) for title, view in offers.views.items()}):
        yield Passage(plain(say("Not counted")), left_out, is_caution=True)
    if cautions := _by_offers({title: _cautions(view, offers, plain) for title, view in offers.views.items()}):
        yield Passage(plain(say("Keep in mind")), cautions, is_caution=True)


def _left_out(view: ScenarioView, plain: PlainWords) -> Iterator[str]:
    """The value of power in outages is no cash, and the tariff's own section lists what is charged."""
    costs = [each for each in view.omitted if each.omitted and each.omitted.when not in ("unserved", "buying")]
    for title, members in by_block(costs).items():
        block = _TITLES.get(members[0].key.partition(".")[0], title)
        yield plain(say("{owner}: {setting}", owner=block, setting=listed(omissions(members)))) + "."


def _cautions(view: ScenarioView, offers: SideBySide, plain: PlainWords) -> Iterator[str]:
    """The presets of all offers are named together."""
    yield from plain.of_notes(view.cautions)
    presets = (about for each in offers.views.values() for about in each.presets.values())
    if doubtful := dict.fromkeys(
        plain.locale.preset_text(each.title) for each in presets if each.certainty == "unconfirmed"
    ):
        yield plain(say("Some figures are unconfirmed here: {titles}.", titles="; ".join(doubtful)))
    yield from (plain.locale.text(note.text) for note in view.result.notes if note.kind == "credit")


def _by_offers(said: Mapping[str, Iterable[str]]) -> tuple[tuple[str, str], ...]:
    """Each sentence once. First come those that hold for all offers, and then the rest under their titles."""
    holders = defaultdict(list)
    for title, own in said.items():
        for sentence in dict.fromkeys(filter(None, own)):
            holders[sentence].append(title)
    paragraphs = defaultdict(list)
    for sentence, titles in holders.items():
        paragraphs["" if len(titles) == len(said) else ", ".join(titles)].append(sentence)
    return tuple((lead, " ".join(paragraphs[lead])) for lead in sorted(paragraphs, key=bool))
