"""The settings that would read a table, found by trying them."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wattworth.core.calendar.timeline import DAY, HOUR
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note
from wattworth.files.content import UnsettledError, reject
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.formats.worded_columns import PRICE_WORDS, PROFILE_WORDS, columns_by_words, fitting_columns
from wattworth.files.formats.worded_flows import direction_of, likeliest_word, stacked_rows, stacking_column
from wattworth.files.series.as_recorded import Recorded
from wattworth.files.series.channels import find_channel, rows_of
from wattworth.files.series.reader import can_extend, filled, recorded_series, spans_of
from wattworth.files.series.row_times import seldom_falls
from wattworth.files.series.value_columns import Quantity, value_columns
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import parse_unit
from wattworth.files.time.gaps import is_a_year, whole_years
from wattworth.files.time.stamps import Stamps
from wattworth.inspection.column_figures import WEATHER_WORDS, given_unit, likely_unit

_ANY_SIZE_KW = 1e7
"""A size under which any plant can be read, until its peak is known."""
_KEYS: dict[Quantity, str] = {"power": "load", "price": "tariff.buy.hourly_price", "profile": "pv.profile"}


@dataclass
class Suggestion:
    """Settings for a series, gathered with the fault that each one mends."""

    file: DataFile
    quantity: Quantity
    key: str
    options: dict[str, Any] = field(default_factory=dict)
    lacks: list[Problem] = field(default_factory=list)
    notes: tuple[Note, ...] = ()
    open_choices: set[str] = field(default_factory=set)
    """The options whose value is only one of several that the file allows."""

    @property
    def series(self) -> SeriesSettings:
        """The settings so far."""
        return SeriesSettings(file=self.file, **self.options)

    @property
    def yaml(self) -> str:
        """The settings under their keys in a scenario."""
        written = {"file": self.file.name, **self.options}
        return under_key(self.key, written, self.open_choices, as_yaml) if self.key else ""

    def supply(self, error: InputError, **options: Any) -> None:
        """Record a fault, and the options that mend it."""
        self.lacks += [problem for problem in error.problems if problem not in self.lacks]
        self.options.update(options)

    def guess(self, error: InputError, **options: Any) -> None:
        """The same, for options that could as well be others."""
        self.supply(error, **options)
        self.open_choices.update(options)


def under_key(key: str, written: dict[str, Any], guesses: set[str], spell: Callable[[Any], str]) -> str:
    """Settings as they stand under a dotted key in a scenario, with each guess marked."""
    blocks = key.split(".")
    lines = [f"{'  ' * depth}{block}:" for depth, block in enumerate(blocks)]
    for name, value in written.items():
        remark = "  # only a guess: see Lacks" if name in guesses else ""
        lines.append(f"{'  ' * len(blocks)}{name}: {spell(value)}{remark}")
    return "\n".join(lines) + "\n"


def as_yaml(value: object) -> str:
    """A value in YAML, in quotes only where it needs them."""
    bare = isinstance(value, str) and re.fullmatch(r"[^\W\d][\w/.+-]*", value)
    return (
        str(value)
        if bare and str(value).lower() not in ("true", "false", "null")
        else json.dumps(value, ensure_ascii=False)
    )


def propose(
    file: DataFile, declared: SeriesLayout, stamps: Stamps, timezone: str, options: dict[str, Any]
) -> Suggestion:
    """Settings that read the table as the series that it most looks like, beginning from `options`."""
    table = declared.table
    quantity = _likely_quantity(declared, stamps)
    key = "wind.profile" if quantity == "profile" and _is_wind(table) else _KEYS[quantity] if quantity else ""
    proposal = Suggestion(file, quantity or "power", key, dict(options))
    try:
        if quantity is None:
            fix = "If it is weather, name its columns under weather.columns. If it is a load, give column and unit."
            reject(table.name, "No column is of power, energy or price.", fix)
        channel = _settle_cells(proposal, declared, stamps)
        _settle_unit(proposal, declared, channel)
        _settle_period(proposal, timezone)
    except InputError as error:
        proposal.supply(error)
    return proposal


def _likely_quantity(declared: SeriesLayout, stamps: Stamps) -> Quantity | None:
    table, flows = declared.table, set(declared.channels)
    if flows:
        return "price" if flows == {"price"} else "power" if flows - {"generation", "exports"} else "profile"
    numeric = value_columns(table, stamps.columns)
    units = {n: unit.dimension for n in numeric if (unit := table.unit(n))}
    words = {n: plain(table.headers[n]) for n in numeric}
    priced = "price" in units.values() or any(map(PRICE_WORDS.search, words.values()))
    if priced and not any(direction_of(text) == "import" for text in words.values()):
        return "price"
    loads = columns_by_words(table, [n for n in numeric if units.get(n, "power") in ("power", "energy")], "consumption")
    loads = [n for n in loads if n in units or not WEATHER_WORDS.search(words[n])]
    weather = [n for n in numeric if n not in units and WEATHER_WORDS.search(words[n]) and words[n] != "wind"]
    plants = [n for n in numeric if units.get(n, "power") in ("power", "energy", "share") and n not in weather]
    if loads and all(_is_dark_at_night(table, stamps, n) and not direction_of(words[n]) for n in loads):
        return "profile"
    if not loads and any(PROFILE_WORDS.search(words[n]) or direction_of(words[n]) == "export" for n in plants):
        return "profile"
    return "power" if loads or not numeric else None


def _is_dark_at_night(table: Table, stamps: Stamps, index: int) -> bool:
    values, hour = np.nan_to_num(table.numbers(index)[stamps.rows]), stamps.clock % DAY // HOUR
    return len(set(hour.tolist())) > 6 and values.max() > 0 and values[hour < 2].max(initial=0) <= values.max() / 500


def _is_wind(table: Table) -> bool:
    words = plain(" ".join((*table.remarks[:1], *table.headers)))
    return bool(re.search(r"\bwind\b(?! speed)|turbine", words)) and not re.search(r"\b(pv|solar|pvgis)\b", words)


def _settle_cells(proposal: Suggestion, declared: SeriesLayout, stamps: Stamps) -> Channel:
    table, numeric = declared.table, value_columns(declared.table, stamps.columns)
    stack = None if declared.channels else stacking_column(table, stamps)
    try:
        if stack is not None:
            stacked_rows(table, stamps, stack, None)
    except InputError as error:
        proposal.guess(error, direction=likeliest_word({str(cell) for cell in table.columns[stack or 0]} - {""}))
    try:
        channel = find_channel(declared, stamps, proposal.series, proposal.quantity)[1]
    except InputError as error:
        if not numeric:
            raise
        fitting = fitting_columns(table, stamps, proposal.series, proposal.quantity) or numeric
        proposal.guess(error, column=table.name_of(fitting[0]))
        channel = find_channel(declared, stamps, proposal.series, proposal.quantity)[1]
    if len(numeric) > 1 and not declared.channels:
        proposal.options["column"] = list(channel.columns) if len(channel.columns) > 1 else channel.columns[0]
    try:
        rows_of(declared, stamps, channel, proposal.series)
    except UnsettledError as error:
        proposal.guess(error, **error.options)
    return channel


def _settle_unit(proposal: Suggestion, declared: SeriesLayout, channel: Channel) -> None:
    table = declared.table.where(proposal.series.where or ())
    index = table.index(channel.columns[0])
    values = table.numbers(index)
    unit = table.unit(index) or parse_unit(channel.unit or "") or given_unit(table, index)
    if unit is None and (unit := likely_unit(table, index, values, declared.on_change)) is not None:
        what = f"The file does not give the unit of {channel.columns[0]}. The figures here assume {unit.name}."
        fix = f"Give unit: {unit.name}, if that is right."
        proposal.supply(InputError(Problem(what, fix, place=table.name)), unit=unit.name)
    if proposal.quantity == "profile" and unit is not None and unit.measures("power") and not declared.installed_kw:
        peak = float(unit.convert(values[values == values]).max(initial=0))
        if peak > 1.6 or unit.dimension == "energy" or declared.channels:
            fix = "Give installed_kw, its nameplate size."
            error = InputError(Problem("The file does not give the plant's size.", fix, place=table.name))
            proposal.guess(error, installed_kw=_ANY_SIZE_KW)


def _settle_period(proposal: Suggestion, timezone: str) -> None:
    def read() -> Recorded:
        return recorded_series(proposal.series, proposal.file.name, proposal.quantity, timezone)

    recorded = read()
    if any(note.text == seldom_falls(recorded.column) for note in recorded.notes):
        what = f"{recorded.column} seldom falls. The figures for the load assume a count that starts again each day."
        fix = "Give cumulative: true, or false if these are amounts."
        proposal.guess(InputError(Problem(what, fix, place=proposal.file.name)), cumulative=True)
        recorded = read()
    if "installed_kw" in proposal.open_choices:
        proposal.options["installed_kw"] = max(round(float(np.nanmax(recorded.samples.values)) * _ANY_SIZE_KW, 1), 0.1)
        recorded = read()
    proposal.notes = recorded.notes
    samples, key = recorded.samples, proposal.key
    try:
        spans = spans_of(samples, proposal.series, proposal.quantity, timezone, key)
    except InputError as error:
        whole = whole_years(samples.start, samples.end, timezone)
        if is_a_year(samples.start, samples.end):
            proposal.supply(error, year=whole[-1] if whole else "last_12_months")
        elif can_extend(samples, proposal.quantity, timezone):
            proposal.supply(error, extend=True)
        spans = spans_of(samples, proposal.series, proposal.quantity, timezone, key)
    try:
        repairs = filled(recorded, spans[0], proposal.quantity, proposal.series, timezone)[1]
    except UnsettledError as error:
        proposal.supply(error, **error.options)
        repairs = filled(recorded, spans[0], proposal.quantity, proposal.series, timezone)[1]
    proposal.notes += (*spans[0].notes, *repairs)
