"""The log of a Shelly EM, 3EM, Pro EM or Pro 3EM, as the device itself gives it."""

import numpy as np

from wattworth.core.text import Note, say
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.reader import Table

_PHASES = ("a_", "b_", "c_", "")


def from_table(table: Table) -> SeriesLayout | None:
    """Each row has the Wh of one or ten minutes from its stamp, which is in UTC."""
    time = table.headers[0]
    if time == "Date/time UTC":
        taken, returned = (
            tuple(header for header in table.headers if header.startswith(words))
            for words in ("Active energy Wh", "Returned energy Wh")
        )
    else:
        taken, returned = (
            tuple(phase + words for phase in _PHASES if phase + words in table.headers)
            for words in ("total_act_energy", "total_act_ret_energy")
        )
    if not taken or time not in ("Date/time UTC", "timestamp"):
        return None
    # Letters name the phases of one supply, and numbers an EM's two clamps, which may be on anything.
    if len(taken) > 1 and taken[0].endswith("(1)"):
        return SeriesLayout("Shelly", table, {"imports": Channel((), "Wh", is_sure=False)}, (time,), "UTC", "start")
    # A clamp on an inverter may face either way.
    output = max(taken, returned, key=lambda names: sum(np.nansum(table.numbers(table.index(n))) for n in names))
    flows: dict[Flow, tuple[str, ...]] = {"imports": taken, "exports": returned, "generation": output}
    channels = {flow: Channel(columns, "Wh", is_sure=False) for flow, columns in flows.items() if columns}
    text = say("{column} is one phase of three. If the others are in use, join their columns to it.", column=taken[0])
    is_partial = len(taken) == 1 and taken[0].endswith(("(A)", "(B)", "(C)"))
    notes = (Note("warning", text, table.name),) if is_partial else ()
    return SeriesLayout("Shelly", table, channels, (time,), "UTC", "start", notes=notes)
