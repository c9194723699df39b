"""Renewables.ninja's CSV: kW over the hour that each stamp starts in UTC, from a plant of a stated size."""

import re

from wattworth.core.text import Note, say
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.reader import Table

_SIZE = re.compile(r"capacity\W+(\d+(?:\.\d+)?)")


def from_table(table: Table) -> SeriesLayout | None:
    """Known by its first comment."""
    remarks = "\n".join(table.remarks)
    if "renewables.ninja" not in remarks.lower() or "electricity" not in table.headers:
        return None
    size = _SIZE.search(remarks)
    return SeriesLayout(
        "Renewables.ninja",
        table,
        {"generation": Channel(("electricity",), "kW")},
        timezone="UTC",
        label="start",
        installed_kw=(float(size[1]) or None) if size else None,
        notes=(Note("credit", say("Generation modelled by Renewables.ninja."), table.name),),
    )
