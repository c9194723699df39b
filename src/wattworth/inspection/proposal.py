"""The settings that would read a table, found by trying them, and the figures that show if they are right."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR, new_year
from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note
from wattworth.files.formats import meters, profiles
from wattworth.files.formats.meters import direction_of, likeliest_word, one_direction, stacking_column
from wattworth.files.series.as_recorded import read_recorded, seldom_falls
from wattworth.files.series.reader import can_extend, filled, spans_of
from wattworth.files.series.value_columns import (
    NOT_LOAD,
    PRICE_WORDS,
    PROFILE_WORDS,
    Quantity,
    choose_columns,
    fitting_columns,
    unit_in_other_cells,
    value_columns,
)
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table
from wattworth.files.tables.units import Unit, parse_unit
from wattworth.files.time.gaps import is_a_year, whole_years
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples
from wattworth.files.time.stamps import Stamps

_ELECTRIC = re.compile(r"electr|energ|power|value|meter|енерг|потуж|елект|warto|moc\b")


@dataclass(frozen=True)
class ColumnSummary:
    """One series of a file, as it is before any gap is filled."""

    name: str
    unit: str | None
    """The unit of `mean`, `low` and `high`, if it is known."""
    mean: float
    low: float
    high: float
    missing_fraction: float = 0.0
    total: float | None = None
    total_unit: str = ""
    by_year: tuple[tuple[int, float], ...] = ()
    """For a file of several years, each one's total, or its mean where there is no total."""


def given_unit(table: Table, index: int) -> Unit | None:
    """The unit that the file gives for a column, beside it or elsewhere."""
    return table.unit(index) or (
        None if NOT_LOAD.search(plain(table.headers[index])) else unit_in_other_cells(table, "power")
    )


def likely_unit(table: Table, index: int, values: Floats) -> Unit | None:
    """The unit of an electric column that names none. It is only shown and proposed, and no run assumes it."""
    words = plain(table.headers[index])
    provider = profiles.recognise(table)
    if provider is not None:
        return parse_unit(provider.unit) if table.headers[index] == provider.column else None
    electric = _ELECTRIC.search(words) or PROFILE_WORDS.search(words) or meters.direction_of(words)
    if PRICE_WORDS.search(words) or NOT_LOAD.search(words) or re.search("wind|zenith|radiat", words) or not electric:
        return None
    if meters.is_running_total(values):
        return parse_unit("kWh")
    rate = bool(re.search(r"power|потуж|moc\b", words))
    return parse_unit(("W" if np.nanmean(values) > 30 else "kW") + ("" if rate else "h"))


def in_steps(
    values: Floats, unit: Unit | None, instants: Instants, among_registers: bool
) -> tuple[Samples, str | None]:
    """A column in equal steps, and its unit there: kW for anything electric, else as in the file."""
    if unit is None or not unit.measures("power"):
        return instants.samples(values), unit.name if unit else None
    if unit.dimension == "energy" and meters.is_running_total(values, among_registers):
        return meters.register_rates(instants, unit.convert(values))[0], "kW"
    return instants.samples(unit.convert(values, instants.lengths / HOUR)), "kW"


def summarise(name: str, samples: Samples, unit: str | None, timezone: str) -> ColumnSummary:
    """The figures of a column that has at least one value."""
    values = samples.values

    def figure(part: Floats) -> float:
        return float(np.nansum(part) * samples.step / HOUR if unit == "kW" else np.nanmean(part))

    parts = {
        year: samples.cut(new_year(year, timezone), new_year(year + 1, timezone) - new_year(year, timezone)).values
        for year in whole_years(samples.start, samples.end, timezone)
    }
    return ColumnSummary(
        name,
        unit,
        mean=float(np.nanmean(values)),
        low=float(np.nanmin(values)),
        high=float(np.nanmax(values)),
        missing_fraction=float(np.isnan(values).mean()),
        total=figure(values) if unit == "kW" else None,
        total_unit="kWh" if unit == "kW" else "",
        by_year=tuple(
            (year, figure(part)) for year, part in parts.items() if len(parts) > 1 and not np.isnan(part).all()
        ),
    )


_KEYS: dict[Quantity, str] = {"power": "load", "price": "tariff.buy.hourly_price", "profile": "pv.profile"}


@dataclass
class Proposal:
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
        blocks = self.key.split(".")
        lines = [f"{'  ' * depth}{block}:" for depth, block in enumerate(blocks)]
        written = {"file": self.file.name, **self.options}
        for key, value in written.items():
            remark = "  # only a guess: see Lacks" if key in self.open_choices else ""
            lines.append(f"{'  ' * len(blocks)}{key}: {as_yaml(value)}{remark}")
        return "\n".join(lines) + "\n"

    def supply(self, error: InputError, **options: Any) -> None:
        """Record a fault, and the options that mend it."""
        self.lacks += [problem for problem in error.problems if problem not in self.lacks]
        self.options.update(options)


def as_yaml(value: object) -> str:
    """A value in YAML, in quotes only where it needs them."""
    bare = isinstance(value, str) and re.fullmatch(r"[^\W\d][\w/.+-]*", value)
    return (
        str(value)
        if bare and str(value).lower() not in ("true", "false", "null")
        else json.dumps(value, ensure_ascii=False)
    )


def propose(file: DataFile, table: Table, stamps: Stamps, timezone: str, options: dict[str, Any]) -> Proposal:
    """Settings that read the table as the series that it most looks like, beginning from `options`."""
    numeric = value_columns(table, stamps.columns)
    quantity = _likely_quantity(table, numeric)
    key = "wind.profile" if quantity == "profile" and _is_wind(table) else _KEYS[quantity]
    proposal = Proposal(file, quantity, key, dict(options))
    try:
        if profiles.recognise(table) is None:
            _settle_column(proposal, table, stamps, numeric)
            _settle_direction(proposal, table, stamps)
        _settle_period(proposal, table, stamps, timezone)
    except InputError as error:
        proposal.supply(error)
    return proposal


def _likely_quantity(table: Table, numeric: list[int]) -> Quantity:
    if profiles.recognise(table):
        return "profile"
    units = {unit.dimension for n in numeric if (unit := table.unit(n))}
    words = [plain(table.headers[n]) for n in numeric]
    priced = "price" in units or any(map(PRICE_WORDS.search, words))
    if priced and not any(direction_of(text) == "import" for text in words):
        return "price"
    generation = any(map(PROFILE_WORDS.search, words)) and not fitting_columns(table, numeric, "power", None)
    return "profile" if generation else "power"


def _is_wind(table: Table) -> bool:
    words = plain(" ".join((*table.remarks[:1], *table.headers)))
    return bool(re.search(r"\bwind\b(?! speed)|turbine", words)) and not re.search(r"\b(pv|solar|pvgis)\b", words)


def _settle_direction(proposal: Proposal, table: Table, stamps: Stamps) -> None:
    index = stacking_column(table, stamps)
    if index is None:
        return
    try:
        one_direction(table, stamps, index, None)
    except InputError as error:
        proposal.supply(error, direction=likeliest_word({str(cell) for cell in table.columns[index]} - {""}))
        proposal.open_choices.add("direction")


def _settle_column(proposal: Proposal, table: Table, stamps: Stamps, numeric: list[int]) -> None:
    try:
        indices = choose_columns(table, stamps.columns, proposal.series, proposal.quantity)
    except InputError as error:
        if not numeric:
            raise
        indices = ((fitting_columns(table, numeric, proposal.quantity, None) or numeric)[0],)
        proposal.supply(error)
        proposal.open_choices.add("column")
    names = [table.headers[n] for n in indices]
    if len(numeric) > 1:
        proposal.options["column"] = names if len(names) > 1 else names[0]
    values = table.numbers(indices[0])
    unit = given_unit(table, indices[0])
    if unit is None and (unit := likely_unit(table, indices[0], values)) is not None:
        what = f"The file does not give the unit of {names[0]}. The figures here assume {unit.name}."
        proposal.supply(
            InputError(Problem(what, f"Give unit: {unit.name}, if that is right.", place=table.name)), unit=unit.name
        )
    if proposal.quantity == "profile" and unit is not None and unit.dimension == "power":
        peak = float(unit.convert(values[values == values]).max(initial=0))
        if peak > 1.6:
            what = f"The output peaks at {peak:,.4g} kW, and the file does not give the plant's size."
            problem = Problem(what, "Give installed_kw, its nameplate size.", place=table.name)
            proposal.supply(InputError(problem), installed_kw=round(peak, 1))


def _settle_period(proposal: Proposal, table: Table, stamps: Stamps, timezone: str) -> None:
    recorded = read_recorded(table, stamps, proposal.series, proposal.quantity, timezone)
    if any(note.text == seldom_falls(recorded.column) for note in recorded.notes):
        what = f"{recorded.column} seldom falls. The figures for the load assume a count that starts again each day."
        fix = "Give cumulative: true, or false if these are amounts."
        proposal.supply(InputError(Problem(what, fix, place=table.name)), cumulative=True)
        proposal.open_choices.add("cumulative")
        recorded = read_recorded(table, stamps, proposal.series, proposal.quantity, timezone)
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
    proposal.notes += (*spans[0].notes, *filled(recorded, spans[0], proposal.quantity, table.name, timezone)[1])
