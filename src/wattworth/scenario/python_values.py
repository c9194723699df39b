"""A scenario as Python gives it, turned into what a YAML file and its data files would hold."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn, get_args

import pandas as pd

from wattworth.core.storage.datafile import DataFile
from wattworth.files.settings import SERIES_OPTIONS, SeriesOptions
from wattworth.scenario import pandas_objects
from wattworth.scenario.pandas_objects import has_times, name_of, refuse_key
from wattworth.scenario.structure import Shape, child_of
from wattworth.scenario.study_files import StudyFiles

_SOURCES = ("series", "file")
_HOURS = 24
"""A Series of months or of a day's hours may stand for a list. A longer one with a time index is meant as a record."""
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


@dataclass(frozen=True)
class _Place:
    """A dotted key, what the settings expect there, and what the scenario inherits there."""

    key: str
    shape: Shape
    inherited: Any
    takes_table: bool = False
    """Whether it names a file."""
    takes_years: bool = False

    def holding(self, value: Any) -> "_Place":
        """A block's `kind`, its own or else the inherited one, decides its keys."""
        stated = isinstance(value, Mapping) and "kind" in value
        return replace(self, shape=self.shape.of(value if stated else self.inherited))

    def child(self, name: str) -> "_Place":
        shape, in_schedule = self.shape.child(name), self.shape.scheduled is not None
        specs = (block.model_fields[name] for block in self.shape.classes if name in block.model_fields)
        is_file = any(DataFile in (spec.annotation, *get_args(spec.annotation)) for spec in specs)
        return _Place(
            f"{self.key}.{name}" if self.key else name,
            shape,
            child_of(self.inherited, name),
            takes_table=is_file or (in_schedule and name == "file"),
            takes_years=shape.scheduled is not None or (in_schedule and name == "value"),
        )

    @property
    def series_block(self) -> type[SeriesOptions] | None:
        return next((block for block in self.shape.classes if issubclass(block, SeriesOptions)), None)

    @property
    def has_file(self) -> bool:
        """Whether it is a block that can be read from a file."""
        return bool(self.shape.classes) and self.child("file").takes_table


@dataclass(frozen=True)
class PythonValues:
    """Gives text keys, lists and plain numbers. Each Series and DataFrame of data goes to `files`, as it is now."""

    root: Shape
    inherited: Mapping[str, Any]
    files: StudyFiles

    def nested(self, written: Mapping[str, Any]) -> dict[str, Any]:
        """Keys as YAML nests them."""
        return {key: self._plain(value, self._at(key)) for key, value in written.items()}

    def dotted(self, written: Mapping[str, Any]) -> dict[str, Any]:
        """Keys as a table row has them. A pandas object among them is read with the keys of its own block."""
        rest = dict(written)
        plain: dict[str, Any] = {}
        for key, value in written.items():
            block, _, name = key.rpartition(".")
            if name in _SOURCES and _is_pandas(value) and key in rest and (place := self._at(block)).has_file:
                own = {each.rpartition(".")[2]: rest.pop(each) for each in [*rest] if each.rpartition(".")[0] == block}
                plain |= {f"{block}.{part}": entry for part, entry in self._plain(own, place).items()}
        return plain | self.nested(rest)

    def _at(self, key: str) -> _Place:
        place = _Place("", self.root, self.inherited)
        for name in key.split("."):
            place = place.holding(None).child(name)
        return place

    def _plain(self, value: Any, place: _Place) -> Any:
        place = place.holding(value)
        if isinstance(value, Mapping):
            return self._block({str(name): entry for name, entry in value.items()}, place)
        if _is_pandas(value):
            return self._pandas(value, place)
        if isinstance(value, list | tuple | range):
            return [self._plain(entry, place.child(str(position))) for position, entry in enumerate(value)]
        if hasattr(value, "tolist"):
            return value.tolist()
        return str(value) if isinstance(value, Path) else value

    def _block(self, block: dict[str, Any], place: _Place) -> dict[str, Any]:
        if dotted := next((name for name in block if "." in name and place.shape.fields), None):
            fix = f'Nest it, or write it whole at the top: "{place.key}.{dotted}".'
            refuse_key(place.key, f"holds the dotted key {dotted}.", fix)
        source = self._source(block, place) if place.has_file else {}
        rest = {name: entry for name, entry in block.items() if not (source and name in _SOURCES)}
        plain = {name: self._plain(entry, place.child(name)) for name, entry in rest.items()}
        return source | {name: entry for name, entry in plain.items() if entry is not None or name not in source}

    def _source(self, block: dict[str, Any], place: _Place) -> dict[str, Any]:
        """The keys that read a pandas object. The options of an inherited file say nothing of it, and are removed."""
        given, table = block.get("series"), block.get("file")
        if given is not None and table is not None:
            refuse_key(place.key, "has both series and file.", "Keep one of them.")
        if given is None and not _is_pandas(table):
            return {}
        cleared = dict.fromkeys(SERIES_OPTIONS if place.series_block else place.shape.sources.get("file", ()))
        if isinstance(table, pd.DataFrame):
            return cleared | {"file": self._table(table, place.key)}
        return cleared | self._series(table if given is None else given, block, place)

    def _series(self, series: Any, options: dict[str, Any], place: _Place) -> dict[str, Any]:
        key = place.key
        if place.series_block is None:
            _refuse_series(key)
        if isinstance(series, pd.DataFrame):
            fix = 'Pick a column, as in df["NAME"], or have it read as a file is, with {"file": df}.'
            refuse_key(key, "needs a Series, but is given a DataFrame.", fix)
        if not isinstance(series, pd.Series):
            what = f"needs a pandas Series, but is given a {type(series).__name__}."
            refuse_key(key, what, "Make one with pd.Series(values, index=times).")
        if options.get("column") is not None:
            refuse_key(f"{key}.column", "is not read, since a Series has no columns.", "Remove it.")
        usual = place.series_block.usual_unit
        content = pandas_objects.series_bytes(series, key, takes_flags=usual == "fraction")
        if usual == "kW" and not options.get("unit") and pandas_objects.step_hours(series) > 6:
            fix = 'State its unit, as in {"series": s, "unit": "kWh"} for sums, or "kW" for means.'
            refuse_key(key, "is a Series of days or months, which may hold their sums or their means.", fix)
        if (unit := options.get("unit") or usual) is None:
            refuse_key(
                key, "is a Series, whose unit is not known.", 'State it, as in {"series": s, "unit": "EUR/MWh"}.'
            )
        for doubt in pandas_objects.doubts(series, options, str(unit)):
            warnings.warn(f"{name_of(series, key)}: {doubt}", stacklevel=1)
        return {"file": self.files.hold(content, name_of(series, key)), "unit": unit}

    def _table(self, frame: pd.DataFrame, key: str) -> str:
        return self.files.hold(pandas_objects.frame_bytes(frame, key), name_of(frame, key))

    def _pandas(self, given: pd.Series | pd.DataFrame, place: _Place) -> Any:
        is_frame = isinstance(given, pd.DataFrame)
        if place.has_file:
            return self._block({"file" if is_frame and not place.series_block else "series": given}, place)
        if is_frame and place.takes_table:
            return self._table(given, place.key)
        if place.takes_table:
            _refuse_series(place.key)
        if is_frame:
            fix = 'Pick a column, as in df["NAME"], or give its rows with df.to_numpy().'
            refuse_key(place.key, "is a DataFrame, but it takes no table.", fix)
        return _by_year(given, place.key) if place.takes_years else _as_list(given, place)


def _by_year(series: pd.Series, key: str) -> dict[str, Any]:
    years = series.index.year if has_times(series) else series.index
    if series.empty or not (years.is_unique and all(str(year).isdecimal() and int(year) >= 1900 for year in years)):
        fix = "Index it by year, as with s.groupby(s.index.year).mean(). Prices by the hour belong in hourly_price."
        refuse_key(key, "takes one value for each calendar year, which is not what this Series has.", fix)
    return dict(zip(map(str, years), series.tolist(), strict=True))


def _as_list(series: pd.Series, place: _Place) -> list[Any]:
    if has_times(series) and len(series) > _HOURS:
        homes = [place.child(name).key for name in place.shape.fields if place.child(name).series_block]
        fix = f"Did you mean {' or '.join(homes)}?" if homes else "A Series stands only where a series file does."
        refuse_key(place.key, "takes no time series.", fix)
    if len(series) in (len(_MONTHS), _HOURS):
        _require_order(series, place.key)
    return list(series.tolist())


def _require_order(series: pd.Series, key: str) -> None:
    """A list of months or hours goes by position, so any index that does not show that order is told of."""
    fix = "Sort it, as with s.groupby(s.index.month).sum() or s.sort_index(). s.to_numpy() keeps this order."
    names = [str(label).casefold()[:3] for label in series.index]
    if has_times(series):
        index = pd.Index(series.index.month if len(series) == len(_MONTHS) else series.index.hour)
    else:
        index = pd.Index(map(_MONTHS.index, names)) + 1 if set(names) == set(_MONTHS) else series.index
    if index.dtype.kind in "iuf" and index.is_monotonic_increasing and index.is_unique:
        return
    if has_times(series) or set(index) == set(range(1, len(series) + 1)):
        refuse_key(key, "is a Series that does not run from January to December, or from midnight on.", fix)
    what = "is read by position, from January or midnight on, and its index does not show that order."
    warnings.warn(f"{key} {what} {fix}", stacklevel=2)


def _is_pandas(value: Any) -> bool:
    return isinstance(value, pd.Series | pd.DataFrame)


def _refuse_series(key: str) -> NoReturn:
    refuse_key(key, "needs a table of named columns, not a Series.", 'Give a DataFrame, as from s.to_frame("NAME").')
