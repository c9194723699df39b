"""What a format's module says of a device's or a utility's export: which cells are what, and on which clock."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from wattworth.core.text import Note
from wattworth.files.settings import DateOrder
from wattworth.files.tables.reader import Table

Flow: TypeAlias = Literal["consumption", "imports", "exports", "net", "generation", "price"]
"""`consumption` is all that a site uses. `imports`, `exports` and `net`, their difference, pass the grid meter."""


@dataclass(frozen=True)
class Channel:
    """The cells that hold one flow."""

    columns: tuple[str, ...]
    """The headers of the columns that are summed. With none, it is the only column that fits."""
    unit: str | None = None
    """The format's own. A unit in the header wins."""
    rows: Mapping[str, Collection[str]] = field(default_factory=dict)
    """Where flows are stacked, a header and the cells under it that mark this one's rows."""
    cumulative: bool | None = False
    """Whether the values are a register, which may start again from zero. None leaves it to the values."""
    sign: int = 1
    """-1 where the file counts the flow as negative."""
    is_sure: bool = True
    """False if only a word in a header suggests the flow."""
    notes: tuple[Note, ...] = ()
    """What holds for this flow alone."""

    @property
    def names(self) -> list[str]:
        """What the file calls it: the labels of its rows, or else its headers."""
        return sorted(word for words in self.rows.values() for word in words) or list(self.columns)


@dataclass(frozen=True)
class SeriesLayout:
    """A recognised file. What it leaves out is found as in any table, and a scenario's own keys win over it."""

    title: str
    table: Table
    """With a row for each time."""
    channels: Mapping[Flow, Channel] = field(default_factory=dict)
    time_columns: tuple[str, ...] = ()
    """The header of the stamps, or those of the date and the time. No other column or line then tells the clock."""
    timezone: str | None = None
    """The clock of stamps that carry no offset. None means the site's."""
    label: Literal["start", "middle", "end"] | None = None
    """Where in its interval a stamp lies. A register is always read at its stamp."""
    date_order: DateOrder | None = None
    on_change: bool = False
    """Whether a row is written only when the value changes, so that it holds until the next."""
    series_columns: tuple[str, ...] = ()
    """Headers that name a plant, a sensor or an auction, of which `where` must pick one if there are several."""
    installed_kw: float | None = None
    notes: tuple[Note, ...] = ()
    winter_zone: str | None = None
    """A fixed offset that the stamps have in winter. Where the site's is the same, its summer time applies."""
