"""PVGIS's hourly series with PV power, as CSV or JSON: W at an instant in UTC, from a plant of a stated size."""

import json
import re

from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table

_SIZE = re.compile(r"\(kWp\):?[\s,]*(\d+(?:\.\d+)?)")


def from_table(table: Table) -> SeriesLayout | None:
    """Known by its names for power and the sun's height."""
    remarks = "\n".join(table.remarks)
    if "P" not in table.headers or not ("PVGIS" in remarks or "H_sun" in table.headers):
        return None
    size = _SIZE.search(remarks)
    return _declared(table, float(size[1]) if size else 0)


def from_bytes(content: bytes, name: str) -> SeriesLayout | None:
    """Known by its list of outputs."""
    if not content[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") or b'"outputs"' not in content:
        return None
    document = json.loads(content)
    hours = document["outputs"].get("hourly")
    if not hours or "P" not in hours[0]:
        reject(name, "This JSON has no hourly PV power.", "Download PVGIS's hourly data with the option PV power.")
    times: list[Cell] = [str(hour["time"]) for hour in hours]
    power: list[Cell] = [float(hour["P"]) for hour in hours]
    table = Table(name, "JSON", ("time", "P"), (times, power), range(1, len(times) + 1), row_word="record")
    return _declared(table, float(document["inputs"]["pv_module"]["peak_power"]))


def _declared(table: Table, size_kw: float) -> SeriesLayout:
    return SeriesLayout(
        "PVGIS hourly",
        table,
        {"generation": Channel(("P",), "W")},
        timezone="UTC",
        label="middle",
        installed_kw=size_kw or None,
        notes=(Note("credit", say("Generation modelled by PVGIS, European Union."), table.name),),
    )
