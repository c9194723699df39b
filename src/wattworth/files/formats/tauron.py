"""The export of Tauron's eLicznik: a row for each hour and each kind of energy, stamped at the hour's end."""

from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.reader import Table

_FLOWS: dict[str, Flow] = {"pobór": "imports", "pobrana": "imports", "oddanie": "exports", "oddana": "exports"}


def from_table(table: Table) -> SeriesLayout | None:
    """The older layout has the unit in the header, and the newer one after each kind, as in `pobór [kWh]`."""
    value = next((header for header in table.headers if header in ("Wartość kWh", "Wartość")), None)
    if value is None or table.headers[0] != "Data" or "Rodzaj" not in table.headers:
        return None
    kinds = sorted(map(str, set(table.columns[table.headers.index("Rodzaj")])))
    active = [kind for kind in kinds if kind.partition(" ")[0] in _FLOWS and "biern" not in kind]
    if not active or ":" not in str(table.columns[0][0]):
        return None
    # Rows after hourly netting come beside the metered ones or in their place, and the two must not be mixed.
    metered = [kind for kind in active if "zbilansowaniu" not in kind]
    if not any(kind.startswith("pob") for kind in metered):
        metered = [kind for kind in active if kind not in metered] or metered
    channels: dict[Flow, Channel] = {}
    for flow in dict.fromkeys(_FLOWS.values()):
        if own := [kind for kind in metered if _FLOWS[kind.partition(" ")[0]] == flow]:
            unit = own[0].partition("[")[2].removesuffix("]") or "kWh"
            channels[flow] = Channel((value,), unit, {"Rodzaj": own})
    return SeriesLayout("Tauron eLicznik", table, channels, ("Data",), "Europe/Warsaw", "end")
