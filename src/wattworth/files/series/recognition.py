"""Which format a series' file has, by its content alone, and when each of its rows is."""

from dataclasses import replace

from wattworth.core.calendar.timeline import DEFAULT_YEAR
from wattworth.core.calendar.zones import standard_offset_hours
from wattworth.core.text import Note, say
from wattworth.files.content import unpacked
from wattworth.files.formats import first_to_know
from wattworth.files.formats.bare_year import stamp_bare_year
from wattworth.files.formats.declaration import SeriesLayout
from wattworth.files.settings import DateOrder, SeriesSettings
from wattworth.files.tables.reader import collector_paused, read_grid, table_in
from wattworth.files.time.stamps import Stamps, find_stamps


def recognise(series: SeriesSettings, site_timezone: str) -> SeriesLayout:
    """The rows that the scenario picks, and what their format says of them. A table of no known format has no title."""
    name, content = series.file.name, unpacked(series.file)
    with collector_paused():
        if (declared := first_to_know("from_bytes", name, content, name)) is None:
            grid = read_grid(content, name, series.sheet)
            if (declared := first_to_know("from_grid", name, grid, name)) is None:
                table = table_in(grid, name).with_mark(series.decimal)
                declared = first_to_know("from_table", name, table) or SeriesLayout("", table)
            del grid
    table = declared.table.with_mark(series.decimal).where(series.where or ())
    if not declared.title:
        year = series.year if isinstance(series.year, int) else DEFAULT_YEAR
        table = stamp_bare_year(table, year, series.timezone or site_timezone)
    if (zone := declared.winter_zone) and not series.timezone:
        own, sites = (standard_offset_hours(each, DEFAULT_YEAR) for each in (zone, site_timezone))
        if own != sites:
            text = say("The file is not on the site's clock.\nIf its own has summer time, give timezone.")
            declared = replace(declared, timezone=zone, notes=(*declared.notes, Note("warning", text, name)))
    return replace(declared, table=table)


def stamps_in(declared: SeriesLayout, date_order: DateOrder | None = None) -> Stamps:
    """Each row's stamp, with the clock and the label that the format gives it."""
    table, order = declared.table, date_order or declared.date_order
    if indices := [table.headers.index(header) for header in declared.time_columns]:
        alone = replace(table.keeping(indices), headers=("date", "hour")[: len(indices)], remarks=())
        stamps = replace(find_stamps(alone, order), columns=frozenset(indices))
    else:
        stamps = find_stamps(table, order)
    if declared.timezone:
        stamps = replace(stamps, zone=declared.timezone, zone_doubts=())
    if declared.label and stamps.form == "clock":
        stamps = replace(stamps, label="end" if declared.label == "end" else "start")
    return stamps
