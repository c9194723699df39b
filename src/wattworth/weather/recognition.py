"""Which format a weather file has, by its content alone."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from wattworth.core.storage.datafile import DataFile
from wattworth.files.content import decode, first_reading, reject, unpacked
from wattworth.files.settings import DecimalMark
from wattworth.files.tables.delimited import read_delimited
from wattworth.files.tables.reader import read_table
from wattworth.weather.formats import (
    epw,
    era5,
    isd_lite,
    nasa_power,
    open_meteo,
    pinned,
    plain,
    pvgis,
    renewables_ninja,
    rp5,
    sam,
    solargis,
    solcast,
    tmy2,
    tmy3,
)
from wattworth.weather.layout import Layout, as_remarks

JSON_FORMATS = (pinned, open_meteo, pvgis, nasa_power, solcast)
TEXT_FORMATS = (epw, tmy2, isd_lite)
TABLE_FORMATS = (tmy3, pvgis, sam, nasa_power, renewables_ninja, rp5, solargis, solcast, era5, open_meteo)
"""The first to know a file takes it, and a table that none knows is plain."""

_HEAD_CHARACTERS = 200_000
_FETCH_AGAIN = "Download or export it again, and leave its header as it is."


def recognise(file: DataFile, sheet: str | None = None, decimal: DecimalMark | None = None) -> Layout:
    """The file's table, and what its format says of it."""
    text, _ = decode(unpacked(file))
    if layout := _not_a_table(text, file):
        return layout
    text = text[:_HEAD_CHARACTERS]
    table = read_table(file, sheet, decimal)
    if table.form.startswith("text") and table.remarks:
        head = read_delimited("\n".join(text.splitlines()[: table.lines[0] + 200]).encode(), file.name)
        above = [row for line, row in zip(head.lines, head.rows, strict=True) if line < table.lines[0]]
        table = replace(table, remarks=as_remarks(above))
    return _first((module.from_table for module in TABLE_FORMATS), file, table) or plain.from_table(table)


def _not_a_table(text: str, file: DataFile) -> Layout | None:
    if not text[:100].lstrip().startswith("{"):
        return _first((module.from_text for module in TEXT_FORMATS), file, text, file.name)
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError) as error:
        reject(file.name, f"The file is JSON, but damaged or cut short: {error}.", _FETCH_AGAIN)
    return _first((module.from_json for module in JSON_FORMATS), file, answer, file.name)


def _first(readers: Iterable[Callable[..., Layout | None]], file: DataFile, *content: Any) -> Layout | None:
    return first_reading(readers, file.name, "{module} weather", _FETCH_AGAIN, *content)
