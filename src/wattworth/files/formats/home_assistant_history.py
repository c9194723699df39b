"""The download of Home Assistant's History panel: a row for each change of each entity, without a unit."""

from wattworth.core.text import Note, say
from wattworth.files.formats.declaration import Channel, SeriesLayout
from wattworth.files.tables.reader import Table


def from_table(table: Table) -> SeriesLayout | None:
    """A sensor may measure anything, as power or as a register."""
    if table.headers[:3] != ("entity_id", "state", "last_changed"):
        return None
    state = Channel(("state",), cumulative=None, is_sure=False)
    # Past about ten days only hourly statistics are kept. Version 2025.11 moved their stamps from the hour's start to
    # its end, so older exports have registers an hour early, and newer ones have mean power an hour late.
    stamps = table.columns[2]
    are_statistics = sum(str(stamp).endswith(":00:00.000Z") for stamp in stamps) > len(stamps) / 20
    text = say(
        "Home Assistant's history can put its older, hourly rows an hour early or late, depending on its version. "
        "The download of its Energy dashboard has the right hours."
    )
    return SeriesLayout(
        "Home Assistant history",
        table,
        dict.fromkeys(("consumption", "imports", "net", "generation", "price"), state),
        ("last_changed",),
        "UTC",
        "start",
        on_change=True,
        series_columns=("entity_id",),
        notes=(Note("warning", text, table.name),) if are_statistics else (),
    )
