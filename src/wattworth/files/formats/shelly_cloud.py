"""The export of Shelly's app and cloud: a titled list of times and Wh for each phase and direction in turn."""

from collections import Counter

from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.cells import Cell, CellGrid
from wattworth.files.tables.reader import Table

_RETURNED = ("return", "restitu")


def from_grid(grid: CellGrid, name: str) -> SeriesLayout | None:
    """The lists become columns. Their titles are in the app's language, and their clock is the site's."""
    if not any(row[1:] == ["Wh"] for row in grid.rows[1:4]):
        return None
    rows = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row)]
    heads = [n for n, (_, row) in enumerate(rows) if n and row[1:] == ["Wh"] and not any(rows[n - 1][1][1:])]
    if len(heads) < 2:
        return None
    lines: dict[tuple[Cell, int], int] = {}
    lists: dict[str, dict[tuple[Cell, int], Cell]] = {}
    for head, following in zip(heads, [*heads[1:], len(rows) + 1], strict=True):
        values, seen = {}, Counter[Cell]()
        for line, (stamp, *value) in rows[head + 1 : following - 1]:
            if len(value) != 1:
                raise ValueError(f"line {line} is not a time and a value")
            seen[stamp] += 1  # Autumn repeats an hour.
            values[stamp, seen[stamp]] = value[0]
            lines.setdefault((stamp, seen[stamp]), line)
        lists[f"{rows[head - 1][1][0]} (Wh)"] = values
    if len(lists) < len(heads) or not lines:
        raise ValueError("its lists are empty or share a title")
    columns = ([stamp for stamp, _ in lines], *([values.get(key, "") for key in lines] for values in lists.values()))
    table = Table(name, grid.form, ("time", *lists), columns, list(lines.values()), row_word=grid.row_word)
    returned = [title for title in lists if any(word in title.lower() for word in _RETURNED)]
    taken = _whole([title for title in lists if title not in returned])
    channels: dict[Flow, Channel] = {"imports": taken}
    if returned:
        channels["exports"] = _whole(returned)
    return SeriesLayout("Shelly Cloud", table, channels, ("time",), label="start", date_order="day_first")


def _whole(titles: list[str]) -> Channel:
    """The total of the phases, or the only list. In a language that is not known, the scenario has to name it."""
    totals = [title for title in titles if "total" in title.lower()] or titles
    return Channel(tuple(totals) if len(totals) == 1 else (), "Wh", is_sure=False)
