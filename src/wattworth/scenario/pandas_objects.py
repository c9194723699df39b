"""A pandas Series or DataFrame as the bytes of a Parquet file, so that it takes the one path of every table."""

import re
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wattworth.core.errors import InputError, Problem
from wattworth.files.settings import SeriesOptions
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.units import parse_unit, unit_in
from wattworth.files.time.time_columns import END_WORDS, zone_in_words

_NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal")
_NAMED = re.compile(r".* \(a pandas (Series|DataFrame)\)")
_ROW = re.compile(r"\brow (\d+)")
_FIXES = {
    "Keep one of them. If the clock": "Keep one of them, as with .groupby(level=0).mean(). If the clock",
    "Export or download it again": "Check how it was made",
    "Export ": "Give ",
    "leave it empty": "set it to NaN",
    "Leave unknown values empty": "Set unknown values to NaN",
    "leave the cell empty": "NaN",
    "Add a column named time, with stamps such as 2024-01-31 13:00": "Give it a DatetimeIndex, or a column named time",
}


def name_of(given: pd.Series | pd.DataFrame, key: str) -> str:
    """What messages call it, where they would give a file's path."""
    return f"{key} (a pandas {'Series' if isinstance(given, pd.Series) else 'DataFrame'})"


def in_pandas_terms(problem: Problem) -> Problem:
    """A reader's fault with no talk of files, if it lies in a Series or DataFrame."""
    if not (named := _NAMED.match(problem.place)):
        return problem
    place, what = (_ROW.sub(lambda row: f".iloc[{int(row[1]) - 1}]", text) for text in (problem.place, problem.what))
    fix = problem.fix
    for of_file, of_pandas in _FIXES.items():
        fix = fix.replace(of_file, of_pandas)
    if any(re.search(rf"\b{option}\b", fix) for option in SeriesOptions.model_fields):
        beside = '"series": s' if named[1] == "Series" else '"file": df'
        fix += f" Options go beside it, as in {{{beside}, ...}}."
    what, fix = (re.sub(r"\b([Tt]he|a) file\b", rf"\1 {named[1]}", text) for text in (what, fix))
    return replace(problem, place=place, what=what, fix=fix)


def has_times(given: pd.Series | pd.DataFrame) -> bool:
    """Whether its index is one of time."""
    return isinstance(given.index, pd.PeriodIndex) or given.index.dtype.kind == "M"


def series_bytes(series: pd.Series, key: str, takes_flags: bool) -> bytes:
    """Under headers of our own, since the reader would take a unit or a clock from whatever it is named."""
    if series.empty:
        refuse_key(key, "is an empty Series.", "Check the filter or slice that made it.")
    if not has_times(series):
        what = f"is a Series whose index ({type(series.index).__name__}, {series.index.dtype}) is not one of time."
        refuse_key(key, what, 'Give it a DatetimeIndex, as with df.set_index("time") or pd.to_datetime(s.index).')
    if series.isna().all():
        refuse_key(key, "is a Series of NaN alone.", "Check that its values were not aligned to another index.")
    kind = pd.api.types.infer_dtype(series, skipna=True)
    if kind not in _NUMBERS and not (kind == "boolean" and takes_flags):
        refuse_key(key, f"is a Series of {kind} values, but it must hold numbers.", "Convert it with pd.to_numeric(s).")
    # The reader takes a 32-bit 0.1 for 0.1, as long as it sees that it is one.
    dtype = np.float32 if str(series.dtype).lower() in ("float32", "float[pyarrow]") else np.float64
    values = series.to_numpy(dtype=dtype, na_value=np.nan)
    if (endless := np.isinf(values)).any():
        what = f"is a Series that is infinite at {series.index[endless.argmax()]}."
        refuse_key(key, what, "Mend it, or leave a gap with s.replace([np.inf, -np.inf], np.nan).")
    header = "start time" if isinstance(series.index, pd.PeriodIndex) else "time"
    return _parquet({header: _times(series.index, key), "value": values}, key)


def step_hours(series: pd.Series) -> float:
    """The usual distance between the stamps of a sound Series."""
    return float(_times(series.index, "").sort_values().diff().median() / pd.Timedelta(hours=1))


def doubts(series: pd.Series, options: dict[str, Any], unit: str) -> list[str]:
    """What the names of a sound Series say against the way in which it is read. `options` are the stated ones."""
    found = []
    named, assumed, index = unit_in(str(series.name)), parse_unit(unit), str(series.index.name)
    if named and assumed and options.get("unit") is None:
        hours = step_hours(series)
        if not np.allclose(named.convert(np.ones(1), hours), assumed.convert(np.ones(1), hours)):
            found.append(f'It is read in {unit}, though it is named {series.name}. Give "unit" beside "series".')
    if END_WORDS.search(plain_words(index)) and options.get("label") is None:
        found.append(f'The name of its index, {index}, is not read. If stamps end their steps, give "label": "end".')
    if zone_in_words(index) and getattr(series.index, "tz", None) is None and options.get("timezone") is None:
        found.append(f"It follows the site's clock, though its index is named {index}. Use s.tz_localize(ZONE).")
    return found


def frame_bytes(frame: pd.DataFrame, key: str) -> bytes:
    """Its columns under their own names, after its index, unless that only counts the rows."""
    if frame.empty:
        refuse_key(key, "is an empty DataFrame.", "Check the filter or slice that made it.")
    names = list(map(str, frame.columns))
    if frame.columns.nlevels > 1 or len(set(names)) < len(names):
        refuse_key(key, "is a DataFrame without one plain name for each column.", "Set df.columns to distinct names.")
    columns = {}
    for level in range(frame.index.nlevels):
        index = frame.index.get_level_values(level)
        if (index.name is not None or index.dtype.kind not in "iu") and index.name not in names:
            unnamed = "start time" if isinstance(index, pd.PeriodIndex) else "timestamp"
            columns[unnamed if index.name is None else str(index.name)] = index
    columns |= {name: pd.Index(column) for name, (_, column) in zip(names, frame.items(), strict=True)}
    return _parquet({name: _cells(column) for name, column in columns.items()}, key)


def _cells(column: pd.Index) -> pd.Index:
    if isinstance(column, pd.PeriodIndex):
        return column.to_timestamp()
    # Parquet has no column of mixed types, and the reader takes numbers and stamps from text too.
    return column.astype("string") if column.dtype.kind == "O" else column


def _times(index: pd.Index, key: str) -> pd.DatetimeIndex:
    if index.hasnans:
        refuse_key(key, "has NaT in its index.", "Mend those stamps, or drop them with s[s.index.notna()].")
    return index.to_timestamp() if isinstance(index, pd.PeriodIndex) else pd.DatetimeIndex(index)


def _parquet(columns: dict[str, Any], key: str) -> bytes:
    try:
        table = pa.table({name: pa.array(column, from_pandas=True) for name, column in columns.items()})
        pq.write_table(table, sink := pa.BufferOutputStream())
    except (pa.ArrowException, ValueError, TypeError) as error:
        fix = 'Keep only numbers, text and times, the last in a named zone, as from .tz_convert("UTC").'
        refuse_key(key, f"holds what no table can: {error}.", fix)
    return bytes(sink.getvalue())


def refuse_key(key: str, what: str, fix: str) -> NoReturn:
    """Raise the fault of what Python gave at a dotted key."""
    raise InputError(Problem(what, fix, key))
