"""When the grid is down."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

from pydantic import Field

from wattworth.core.calendar.clock import Clock, Days, Window
from wattworth.core.errors import Problem
from wattworth.core.quantities import Month, Number, Year
from wattworth.core.settings import setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import SERIES_OPTIONS, SeriesOptions

_Span: TypeAlias = Annotated[float, Number(0.25, 8760)]
_FORMS = "Give from and to, or off_hours and on_hours, or file."


class Outage(SeriesOptions):
    """A daily window, a rolling pattern or a file of real outages."""

    sources = {"file": SERIES_OPTIONS, "off_hours": ("on_hours", "offset_hours")}

    start: Clock | None = Field(None, alias="from")
    """The clock time at which a daily outage begins."""
    end: Clock | None = Field(None, alias="to")
    """The clock time at which it ends."""
    off_hours: _Span | None = None
    """In a rolling pattern, the hours without power."""
    on_hours: _Span | None = None
    """In a rolling pattern, the hours with power that follow."""
    offset_hours: Annotated[float, Number(0, 8760)] = 0
    """The hours from New Year's midnight to the start of one of the pattern's outages."""
    file: DataFile | None = None
    """A log with the columns `start` and `end`, or a series of the share of each step without power."""
    months: Annotated[tuple[Month, ...], Field(min_length=1)] | None = None
    """The months in which it holds, 1 to 12. All, if left out."""
    days: Days | None = None
    """`weekdays`, `weekends` or a list such as `[mon, thu]`. All, if left out."""
    until_year: Year | None = setting(say("Last year of outages"), None)
    """The last calendar year in which it holds. It never ends, if left out."""

    def problems(self) -> Iterator[Problem]:
        """It has exactly one form, and that one is whole."""
        window = {"from": self.start, "to": self.end}
        pattern = {"off_hours": self.off_hours, "on_hours": self.on_hours}
        begun = [form for form in (window, pattern, {"file": self.file}) if any(v is not None for v in form.values())]
        if len(begun) != 1:
            yield Problem("mixes two forms of outage." if begun else "does not say when the grid is down.", _FORMS)
        elif missing := [key for key, value in begun[0].items() if value is None]:
            yield Problem("is missing.", _FORMS, missing[0])
        elif daily := self.window():
            yield from daily.problems()

    def window(self) -> Window | None:
        """The daily window, if that is its form."""
        times: dict[str, Any] = {"from": self.start, "to": self.end}
        return None if self.start is None else Window.model_construct(**times)
