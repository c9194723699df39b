"""All that a proposal says, in its reader's language. The PDF and the page only lay this out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OfferHead:
    """The head of one offer."""

    title: str
    colour: str
    """That of its lines in the charts."""
    badges: tuple[str, ...]
    is_chosen: bool


@dataclass(frozen=True)
class Shown:
    """One cell: its figure or its lines, and smaller print."""

    lines: tuple[str, ...]
    notes: tuple[str, ...] = ()
    is_figure: bool = True
    is_loss: bool = False


@dataclass(frozen=True)
class TableRow:
    """One row, with a cell for each offer."""

    label: str
    hint: str
    cells: tuple[Shown, ...]


@dataclass(frozen=True)
class Illustration:
    """A chart, and how to read it."""

    title: str
    paragraphs: tuple[str, ...]
    svg: str


@dataclass(frozen=True)
class PriceList:
    """One offer's line items, each as what it is, how many, the price of one and the amount."""

    lines: tuple[tuple[str, str, str, str], ...]
    total: Shown
    equipment: str


@dataclass(frozen=True)
class Passage:
    """A heading and its paragraphs. One that holds for some offers alone has their titles as its lead."""

    title: str
    paragraphs: tuple[tuple[str, str], ...]
    is_caution: bool = False


@dataclass(frozen=True)
class Brochure:
    """The whole, page by page."""

    language: str
    date: tuple[int, int, int]
    words: dict[str, str]
    """Headings and single sentences, by the names that both templates use."""
    contact: tuple[str, ...]
    advice: tuple[str, ...]
    """Which offer to choose and why, and then what else bears on that."""
    columns: tuple[OfferHead, ...]
    comparisons: tuple[TableRow, ...]
    illustrations: tuple[Illustration, ...]
    outlooks: tuple[TableRow, ...]
    price_lists: tuple[PriceList, ...]
    passages: tuple[Passage, ...]
