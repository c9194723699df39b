"""How a scenario names a series in a data file, and settles what the file leaves open."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Annotated, ClassVar, Literal, TypeAlias

from pydantic import AfterValidator, PlainSerializer, PlainValidator

from wattworth.core.calendar.zones import zone_names
from wattworth.core.errors import Problem, refuse, suggest
from wattworth.core.quantities import Number, Share, Whole, Year, describe
from wattworth.core.schedule import parse_currency
from wattworth.core.settings import Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+])\s*(\d{1,2})(?::?(00))?", re.IGNORECASE)
MOST_EVER_MISSING = 0.75
_YEAR_WORDS = ("last_12_months", "each")


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in zone_names()}


def zone_named(name: str) -> str | None:
    """The name by which the tz database knows a zone or a whole offset, if it does."""
    if match := _OFFSET.fullmatch(name):
        # The tz database counts these zones westward, so their sign is the opposite of the offset's.
        hours = int(match[2])
        name = f"Etc/GMT{'-' if match[1] == '+' else '+'}{hours}" if hours else "UTC"
    return _zones().get(name.lower())


def parse_timezone(written: object) -> str:
    """A name of the tz database, from such a name or from a fixed offset such as `UTC+2`."""
    name = zone_named(written.strip()) if isinstance(written, str) else None
    if name is None:
        refuse(_unknown_zone(written))
    return name


def _unknown_zone(written: object) -> Problem:
    city = str(written).strip().lower().replace(" ", "_").rpartition("/")[2]
    same_city = sorted(name for lower, name in _zones().items() if lower.endswith(f"/{city}"))
    fix = suggest(same_city[0] if same_city else str(written), _zones().values())
    if not fix.startswith("Did"):
        fix = "Write a name such as Europe/Kyiv or UTC, or whole hours from UTC such as UTC+2."
    return Problem(f"is {describe(written)}, which is not a time zone.", fix)


def _columns(written: object) -> tuple[str, ...]:
    listed = written if isinstance(written, list | tuple) else [written]
    if not listed or not all(isinstance(name, str | int) and str(name).strip() for name in listed):
        what = f"is {describe(written)}, but it must be a column's name or a list of names."
        refuse(Problem(what, "Copy the name from the file's header, in quotes if it has a colon or a comma."))
    names = tuple(str(name).strip() for name in listed)
    if len(set(names)) < len(names):
        refuse(Problem("names a column twice, which would count it twice.", "Name each column once."))
    return names


def _where(written: object) -> tuple[tuple[str, tuple[str, ...]], ...]:
    pairs = written.items() if isinstance(written, dict) else written if isinstance(written, tuple) else ()
    listed = {str(header): each if isinstance(each, list | tuple) else [each] for header, each in pairs}
    if not listed or not all(each and all(isinstance(v, str | int | float) for v in each) for each in listed.values()):
        what = f"is {describe(written)}, but it must give a value for each column that it names."
        refuse(Problem(what, "Write it as {queue: 2.1}, or as {queue: [2.1, 2.2]} for the rows of either."))
    return tuple(sorted((header, tuple(map(str, each))) for header, each in listed.items()))


def _year(written: object) -> int | str:
    if isinstance(written, str) and not written.strip().isdigit():
        if written not in _YEAR_WORDS:
            refuse(Problem(f"is {describe(written)}.", "Write a year such as 2024, last_12_months or each."))
        return written
    return Whole(1900, 2200).parse(written)


Timezone: TypeAlias = Annotated[str, PlainValidator(parse_timezone, json_schema_input_type=str)]
Currency: TypeAlias = Annotated[str, PlainValidator(parse_currency, json_schema_input_type=str)]
Columns: TypeAlias = Annotated[
    tuple[str, ...], PlainValidator(_columns, json_schema_input_type=str | list[str]), PlainSerializer(list)
]
YearChoice: TypeAlias = Annotated[
    int | str, PlainValidator(_year, json_schema_input_type=int | Literal["last_12_months", "each"])
]
Where: TypeAlias = Annotated[
    tuple[tuple[str, tuple[str, ...]], ...],
    PlainValidator(_where, json_schema_input_type=dict[str, str | float | list[str | float]]),
    PlainSerializer(lambda pairs: {header: list(values) for header, values in pairs}),
]
DateOrder: TypeAlias = Literal["day_first", "month_first"]
DecimalMark: TypeAlias = Literal["point", "comma"]


class TableOptions(Settings):
    """What settles a table of stamped rows that could be read in two ways."""

    label: Literal["start", "end"] | None = setting(say("time stamp position"), None)
    """Whether a stamp marks the start or the end of its interval. By default, what the file shows, else the start."""
    date_order: DateOrder | None = setting(say("date order"), None)
    """`day_first` or `month_first`, for a file whose dates all read both ways."""
    decimal: DecimalMark | None = setting(say("decimal mark"), None)
    """`point` or `comma`, for a file whose numbers all read both ways, as 1,234 does."""
    sheet: str | None = setting(say("sheet"), None)
    """The sheet of a workbook that has several tables."""


class SeriesOptions(TableOptions):
    """The keys of a series other than `file`, for a block that holds them beside its own."""

    usual_unit: ClassVar[str | None] = None
    """That of a pandas Series which is given without one. None if no single unit is natural."""

    column: Columns | None = setting(say("column"), None)
    """The column to read, or a list of columns to sum. Needed where the file has several that fit."""
    unit: str | None = setting(say("unit"), None)
    """The unit of the values, such as kW, kWh, Wh or EUR/MWh. Needed where the header has none."""
    timezone: Timezone | None = setting(say("time zone"), None)
    """The clock of the stamps. It wins over the file's own. Stamps without a zone follow the site's clock."""
    year: YearChoice | None = setting(say("year"), None)
    """For a file of several years: one year, `last_12_months`, or `each` for project years to take their own."""
    extend: bool = setting(say("repeat to fill the year"), False)
    """Repeat a record of a week or more to fill the year. It then has no seasons but those measured."""
    cumulative: bool | None = setting(say("cumulative readings"), None)
    """Whether the values are a meter's running total. By default, they are if they never fall."""
    direction: str | None = setting(say("flow direction"), None)
    """Which rows of a file that stacks several series: `import` (the default), `export`, or the file's own word."""
    where: Where | None = setting(say("rows to read"), None)
    """Picks rows, as in `{queue: 2.1}`: each header with the value, or a list of values, that a row must have."""
    max_missing_fraction: Annotated[float, Share(0, MOST_EVER_MISSING)] | None = setting(
        say("largest share of gaps"), None
    )
    """How much of the period may be missing and filled. 5%, if left out. More than that gives a warning."""
    measures: Literal["consumption", "imports", "net"] | None = setting(say("measured flow"), None)
    """What a load's figures are: the whole `consumption`, a grid meter's `imports`, or those `net` of exports."""
    export_column: Columns | None = setting(say("column of exports"), None)
    """For a load, the meter's exports: a column, a list to sum, or the label of stacked rows."""
    currency: Currency | None = setting(say("currency of prices"), None)
    """For prices, the three-letter code of their money. By default, what the file says, else the scenario's."""
    installed_kw: Annotated[float, Number(0, 1e7, open_low=True)] | None = setting(say("measured plant size"), None)
    """For a profile, the size of the plant whose output the file holds. The values are divided by it."""

    def series_of(self, file: DataFile) -> "SeriesSettings":
        """These options as a series of `file`."""
        return SeriesSettings(file=file, **{name: getattr(self, name) for name in SeriesOptions.model_fields})

    def request(self, file: DataFile, key: str, start_year: int | None) -> "SeriesRequest":
        """What a stage reads of the series at a dotted key. It holds the start year only where that matters."""
        year = start_year if self.year == "each" else None
        return SeriesRequest(series=SeriesOptions.series_of(self, file), key=key, start_year=year)


SERIES_OPTIONS = tuple(SeriesOptions.model_fields)
"""The options of the source `file`, for `Settings.sources`."""


class SeriesSettings(SeriesOptions):
    """A series in a data file. All but `file` is optional where the file is clear."""

    replaces_whole = True
    usual_unit: ClassVar[str | None] = "kW/kW"

    file: DataFile = setting(say("file"))
    """The path of the table, from the study's folder."""

    def problems(self) -> Iterator[Problem]:
        """A record that is extended has no years to choose from, and only imports have exports beside them."""
        if self.extend and self.year == "each":
            yield Problem("cannot be given together with year: each.", "Keep one of them.", "extend")
        if self.export_column and self.measures in ("consumption", "net"):
            yield Problem(f"is not read with measures: {self.measures}.", "Keep one of them.", "export_column")
        if self.cumulative and self.measures == "net":
            what = "cannot be given together with measures: net, since a total that falls reads as a restart."
            yield Problem(what, "Give the net energy of each step, or both registers.", "cumulative")


def _follows_timeline(profile: SeriesSettings) -> SeriesSettings:
    if profile.year == "each":
        what = "is each, but a profile's years are replayed like those of weather."
        refuse(Problem(what, "Remove it, or choose one year.", "year"))
    return profile


Profile: TypeAlias = Annotated[SeriesSettings, AfterValidator(_follows_timeline)]


class SeriesRequest(Settings):
    """All that the stages of prices and of outages read."""

    series: SeriesSettings
    """The file and how to read it."""
    key: str
    """The setting that names it, for messages."""
    start_year: Year | None = None
    """The first operating year, for `year: each`."""
