"""Generation that a provider has modelled, which states its own column, unit, clock and size."""

import json
import re
from dataclasses import dataclass

from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table


@dataclass(frozen=True)
class Provider:
    """What a provider's format implies. The stamps of both providers are in UTC."""

    name: str
    column: str
    unit: str
    installed_kw: float | None
    centred: bool
    """Whether a value belongs to the instant of its stamp, and not to the hour after it."""
    credit: Note


def recognise(table: Table) -> Provider | None:
    """PVGIS hourly power or Renewables.ninja, by the lines round the table."""
    remarks = "\n".join(table.remarks)
    if "P" in table.headers and ("PVGIS" in remarks or "H_sun" in table.headers):
        size = re.search(r"\(kWp\):?[\s,]*(\d+(?:\.\d+)?)", remarks)
        credit = Note("credit", say("Generation modelled by PVGIS, European Union."), table.name)
        return Provider("PVGIS hourly", "P", "W", _size(size), True, credit)
    if "renewables.ninja" in remarks.lower() and "electricity" in table.headers:
        size = re.search(r"capacity\W+(\d+(?:\.\d+)?)", remarks)
        credit = Note("credit", say("Generation modelled by Renewables.ninja."), table.name)
        return Provider("Renewables.ninja", "electricity", "kW", _size(size), False, credit)
    return None


def _size(stated: re.Match[str] | None) -> float | None:
    return (float(stated[1]) or None) if stated else None


def pvgis_json_table(content: bytes, name: str) -> Table | None:
    """The power in PVGIS's hourly JSON, as the table that its CSV would give."""
    if not content[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") or b'"outputs"' not in content:
        return None
    try:
        document = json.loads(content)
        hours = document["outputs"]["hourly"]
        times: list[Cell] = [str(hour["time"]) for hour in hours]
        power: list[Cell] = [float(hour["P"]) for hour in hours]
        size = f"PVGIS (kWp): {document['inputs']['pv_module']['peak_power']}"
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        times = []
    if not times:
        reject(name, "This JSON has no hourly PV power.", "Download PVGIS's hourly data with the option PV power.")
    return Table(name, "JSON", ("time", "P"), (times, power), range(1, len(times) + 1), (size,), row_word="record")
