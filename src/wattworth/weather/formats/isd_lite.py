"""NOAA's ISD-Lite: a station's reports, rounded to the hour of UTC, as twelve whole numbers a line with no header."""

import re
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import HOUR
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.weather.layout import AT_STAMP, Layout, columns_named, stamps_of, table_of
from wattworth.weather.quantities import CLOUD, TEMPERATURE, wind_at

_REPORT = re.compile(r"\s*\d{4}(?:\s+\d\d?){3}(?:\s+-?\d{1,5}){8}\s*", re.ASCII)
_MISSING = -9999
_OKTAS = {code: code for code in range(9)} | {9: 8} | dict(zip(range(11, 20), (4, 4, 4, 7, 7, 7, 8, 8, 8), strict=True))
"""9 is a hidden sky, and 10, a partly hidden one, gives no amount. From 11 they are scattered, broken and overcast."""
_COLUMNS = {TEMPERATURE: ("temperature", "degC"), wind_at(10): ("wind", "m/s"), CLOUD: ("sky cover", "oktas")}
_LONGEST_PAUSE_HOURS = 6
_REGULAR_SHARE = 0.9


def from_text(text: str, name: str) -> Layout | None:
    """Known by the shape of its first lines. Its pressure is that at sea level, and is not read."""
    if not any(map(_REPORT.fullmatch, text[:400].splitlines())):
        return None
    lines = {number: line for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    if broken := next((number for number, line in lines.items() if not _REPORT.fullmatch(line)), None):
        reject(f"{name}, line {broken}", "This is not the twelve numbers of ISD-Lite.", "Mend or delete the line.")
    fields = np.loadtxt(list(lines.values()), ndmin=2).T
    reports = table_of(name, "text", {"line": list(lines)}, first_line=1)
    reports = replace(reports, lines=list(lines))
    hours, rows = np.unique(stamps_of(reports, *fields[:4]).astype(np.int64) // HOUR, return_index=True)
    if len(rows) < len(lines):
        again = int(np.setdiff1d(np.arange(len(lines)), rows)[0])
        reject(reports.place(again), "An earlier line has the same hour.", "Keep one station, and each year once.")
    temperature, wind, codes = np.where(fields == _MISSING, np.nan, fields)[[4, 8, 9]][:, rows]
    oktas, cloud_notes = _cloud(hours, codes, name)
    every = np.unique(hours[:, np.newaxis] + np.arange(_LONGEST_PAUSE_HOURS))
    every = every[every <= hours[-1]]
    columns = {
        "temperature": _between(every, hours, temperature / 10),
        "wind": _between(every, hours, wind / 10, nearest=True),
        "sky cover": _between(every, hours, oktas),
    }
    table = table_of(name, "fixed-width text", {key: values.tolist() for key, values in columns.items()}, first_line=1)
    table = replace(table, lines=np.array(reports.lines)[rows][np.searchsorted(hours, every, "right") - 1].tolist())
    notes = (
        Note("read", say("Hours between reports up to 6 hours apart are filled from those reports."), name),
        Note("guess", say("{column} is taken as measured at 10 m.", column="wind"), name),
    )
    return Layout(
        "NOAA ISD-Lite",
        table,
        columns_named(table, _COLUMNS),
        light=AT_STAMP,
        air=AT_STAMP,
        utc_offset_hours=0,
        stamps=(every * HOUR).astype("datetime64[s]"),
        credit=say("Weather: station observations from NOAA's Integrated Surface Database."),
        notes=notes + cloud_notes,
    )


def _cloud(hours: Ints, codes: Floats, name: str) -> tuple[Floats, tuple[Note, ...]]:
    """Between the main hours, airports give a total for some skies only, mostly clear ones, which would bias it."""
    oktas = np.array([_OKTAS.get(code, np.nan) for code in codes.tolist()])
    known = ~np.isnan(oktas)
    if not known.any() or known.mean() >= _REGULAR_SHARE:
        return oktas, ()
    for step in (3, 6):
        if (main := hours % step == 0).any() and known[main].mean() >= _REGULAR_SHARE:
            text = say("Cloud is taken from the reports every {hours} hours, as the others often lack it.", hours=step)
            return np.where(main, oktas, np.nan), (Note("read", text, name),)
    text = say("Only {share:.0%} of the reports give cloud, and they may favour clear skies.", share=known.mean())
    return oktas, (Note("warning", text, name),)


def _between(every: Ints, hours: Ints, values: Floats, nearest: bool = False) -> Floats:
    """A value for each hour with a report close on both sides. Interpolated wind would lose energy."""
    hours, values = hours[~np.isnan(values)], values[~np.isnan(values)]
    if not len(hours):
        return np.full(len(every), np.nan)
    position = np.interp(every, hours, np.arange(len(hours)))
    pause = hours[np.ceil(position).astype(np.int64)] - hours[position.astype(np.int64)]
    near = (pause <= _LONGEST_PAUSE_HOURS) & (every >= hours[0]) & (every <= hours[-1])
    return np.where(
        near, values[np.rint(position).astype(np.int64)] if nearest else np.interp(every, hours, values), np.nan
    )
