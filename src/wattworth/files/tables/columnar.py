"""A user's Parquet file, as rows of cells."""

from typing import Any

import numpy as np

from wattworth.core.calendar.timeline import offsets_at
from wattworth.core.calendar.zones import zone_names
from wattworth.files.content import check_unpacked_size, reject
from wattworth.files.tables.cells import Cell, CellGrid, check_cell_count
from wattworth.files.tables.spreadsheets import as_cell


def read_columnar(content: bytes, name: str) -> CellGrid:
    """The names of the columns, and then the rows."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        source = pq.ParquetFile(pa.BufferReader(content))
        about = source.metadata
        check_unpacked_size(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)), name)
        check_cell_count(about.num_rows * about.num_columns, name)
        # As dictionaries, a long text that is repeated in every row stays one text.
        texts = [field.name for field in source.schema_arrow if str(field.type).endswith(("string", "binary"))]
        table = pq.ParquetFile(pa.BufferReader(content), read_dictionary=texts).read(use_threads=False)
        columns = [[cell for chunk in column.chunks for cell in _cells(chunk)] for column in table.columns]
        rows: list[list[Cell]] = [list(table.column_names), *map(list, zip(*columns, strict=True))]
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, IndexError):
        reject(name, "The Parquet file is damaged or cut short.", "Download or save it again.")
    return CellGrid("Parquet", rows, list(range(len(rows))), row_word="row")


def _cells(chunk: Any) -> list[Cell]:
    import pyarrow as pa

    if pa.types.is_dictionary(chunk.type):
        words = _cells(chunk.dictionary)
        return ["" if index is None else words[index] for index in chunk.indices.to_pylist()]
    if pa.types.is_timestamp(chunk.type):
        return _stamps(chunk.cast(pa.timestamp("s", chunk.type.tz), safe=False))
    if pa.types.is_decimal(chunk.type) or pa.types.is_float32(chunk.type):
        # Through text, so that a 32-bit 0.1 is 0.1 and not 0.10000000149.
        chunk = chunk.cast(pa.string()).cast(pa.float64())
    return [as_cell(value) if value == value else "" for value in chunk.to_pylist()]


def _stamps(chunk: Any) -> list[Cell]:
    """As text on the column's own clock. Arrow would take a named zone's offsets from the system's database."""
    import pyarrow as pa

    zone = chunk.type.tz
    if zone not in zone_names():
        return [text or "" for text in chunk.cast(pa.string()).to_pylist()]
    moments = chunk.cast(pa.int64()).fill_null(0).to_numpy()
    minutes = offsets_at(moments, zone) // 60
    marks = {n: f"{'-' if n < 0 else '+'}{abs(n) // 60:02d}{abs(n) % 60:02d}" for n in np.unique(minutes).tolist()}
    clock = pa.array(moments + minutes * 60, pa.timestamp("s")).cast(pa.string()).to_pylist()
    rows = zip(clock, minutes.tolist(), chunk.is_valid().to_pylist(), strict=True)
    return [text + ("Z" if zone == "UTC" else marks[offset]) if known else "" for text, offset, known in rows]
