"""Green Button XML (NAESB ESPI): an Atom feed, whose entries of readings are tied to their meaning by links."""

from array import array
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import HOUR
from wattworth.files.content import decode, reject
from wattworth.files.formats.declaration import Channel, Flow, SeriesLayout
from wattworth.files.tables.cells import Cell
from wattworth.files.tables.reader import Table

_FLOWS: dict[str, Flow] = {"0": "imports", "1": "imports", "4": "net", "19": "exports"}
"""By flowDirection. Some utilities write 0, for none, where they mean 1."""
_WATT_HOURS, _ELECTRICITY, _REGISTERS = "72", ("0", "1", "2"), ("1", "2", "3", "9")
"""Codes of uom, commodity and accumulationBehaviour."""
_RESOURCES = ("UsagePoint", "MeterReading", "ReadingType", "IntervalBlock")
_DEEPEST, _LAST_SECOND = 30, 7e9
_FEWEST_OF_A_STEP = 24
"""Fewer readings of one length are strays, as where a meter was changed."""


@dataclass
class _Entry:
    resource: str = ""
    own: str = ""
    links: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    readings: "array[float]" = field(default_factory=lambda: array("d"))
    """The start, the duration and the value of each, in turn."""


class _Feed:
    """The entries, gathered as the parser passes. No tree is built, since years of readings would fill the memory."""

    def __init__(self, content: bytes, name: str) -> None:
        self.entries: list[_Entry] = []
        self._entry, self._text, self._depth = _Entry(), "", 0
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self._keep
        # Entities can be declared nowhere else, and they can swell a small file or name another one.
        what = "This XML has a DOCTYPE, which can declare entities, and Green Button files have none."
        parser.StartDoctypeDeclHandler = lambda *_: reject(name, what, "Download it again from your utility.")
        try:
            parser.Parse(content, True)
        except expat.ExpatError as error:
            raise ValueError(f"its XML is damaged ({error})") from None

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        tag, self._text, self._depth = tag.rpartition(":")[2], "", self._depth + 1
        if tag == "IntervalReading":
            self._entry.facts.clear()
        elif tag == "entry":
            self._entry = _Entry()
        elif tag == "link":
            self._entry.links.append(href := attributes.get("href", "").rstrip("/"))
            self._entry.own = href if attributes.get("rel") == "self" else self._entry.own
        elif tag in _RESOURCES:
            self._entry.resource = self._entry.resource or tag
        elif self._depth > _DEEPEST:
            raise ValueError("its elements are nested too deeply")

    def _keep(self, text: str) -> None:
        self._text = self._text[:100] + text

    def _close(self, tag: str) -> None:
        tag, facts, self._depth = tag.rpartition(":")[2], self._entry.facts, self._depth - 1
        if tag == "IntervalReading":
            self._entry.readings.extend(
                (float(facts["start"]), float(facts["duration"]), float(facts.get("value", "nan")))
            )
        elif tag == "entry" and self._entry.resource:
            self.entries.append(self._entry)
        elif text := self._text.strip():
            facts[tag], self._text = text, ""


def from_bytes(content: bytes, name: str) -> SeriesLayout | None:
    """The Wh of each usage point in each direction. Gas, water and peaks of demand are left out."""
    head = decode(content[:20_000])[0] if b"<" in content[:100] else ""
    if not head.lstrip().startswith("<") or not ("naesb.org/espi" in head or "IntervalBlock" in head):
        return None
    columns: tuple[list[Cell], ...] = ([], [], [], [])
    channels: dict[Flow, Channel] = {}
    for (point, flow), records in _records(_Feed(content, name).entries).items():
        readings, may_be_register = _finest(records)
        if not ((readings[:, 0] >= 0) & (readings[:, 0] < _LAST_SECOND)).all():
            raise ValueError("a reading starts at no real time")
        columns[0].extend(f"{start}Z" for start in readings[:, 0].astype("datetime64[s]").astype(str))
        columns[1].extend([point] * len(readings))
        columns[2].extend([flow] * len(readings))
        columns[3].extend(readings[:, 2].tolist())
        channels[flow] = Channel(("energy (Wh)",), "Wh", {"flow": [flow]}, None if may_be_register else False)
    if not channels:
        what = "This Green Button file has no readings of electricity in Wh."
        reject(name, what, "Download the interval usage of the electricity meter.")
    headers, places = ("time", "usage_point", "flow", "energy (Wh)"), range(1, len(columns[0]) + 1)
    table = Table(name, "XML", headers, columns, places, row_word="reading")
    return SeriesLayout("Green Button", table, channels, ("time",), "UTC", "start", series_columns=("usage_point",))


def _records(entries: list[_Entry]) -> dict[tuple[str, Flow], list[tuple[bool, Floats]]]:
    """For each usage point and flow, its blocks of readings, and whether each is called a register."""
    types = [entry for entry in entries if entry.resource == "ReadingType"]
    meanings = {entry.own: _meaning(entry) for entry in types}
    if len({(entry.own, _meaning(entry)) for entry in types}) > len(meanings):
        raise ValueError("no link tells its kinds of readings apart")
    meters = {link: entry for entry in entries if entry.resource == "MeterReading" for link in entry.links}
    not_electric = {_point([e.own]) for e in entries if e.resource == "UsagePoint" and e.facts.get("kind", "0") != "0"}
    records: dict[tuple[str, Flow], list[tuple[bool, Floats]]] = {}
    for block in (entry for entry in entries if entry.readings):
        owners = (*(link.partition("/IntervalBlock")[0] for link in block.links), *block.links)
        links = [*block.links, *next((meters[link].links for link in owners if link in meters), ())]
        linked = {meanings[link] for link in links if link in meanings} or set(meanings.values())
        if len(linked) != 1:
            raise ValueError("no link gives the unit and the direction of its readings")
        flow, exponent, is_register = linked.pop()
        if flow and _point(links) not in not_electric:
            readings = np.array(block.readings).reshape(-1, 3) * (1, 1, 10.0**exponent)
            records.setdefault((_point(links), flow), []).append((is_register, readings))
    return records


def _meaning(reading_type: _Entry) -> tuple[Flow | None, int, bool]:
    """The flow, if it is one of electric energy, the power of ten, and whether it is called a register."""
    fact = reading_type.facts.get
    is_energy = fact("uom") == _WATT_HOURS and fact("commodity", "0") in _ELECTRICITY
    flow = _FLOWS.get(fact("flowDirection", "0")) if is_energy else None
    return flow, int(fact("powerOfTenMultiplier", "0")), fact("accumulationBehaviour") in _REGISTERS


def _point(links: list[str]) -> str:
    return next((link.partition("UsagePoint/")[2].partition("/")[0] for link in links if "UsagePoint/" in link), "")


def _finest(records: list[tuple[bool, Floats]]) -> tuple[Floats, bool]:
    """A feed may give the same energy by the hour, by the day, by the bill and as a register. It must count once."""
    is_register = all(called for called, _ in records)
    readings = np.concatenate([block for called, block in records if called == is_register])
    lengths = readings[:, 1]
    sizes, counts = np.unique(lengths, return_counts=True)
    fine = lengths <= 1.5 * sizes[counts >= min(_FEWEST_OF_A_STEP, counts.max())][0]
    # Hours are kept where the meter did not yet count quarters.
    starts = np.append(np.sort(readings[fine, 0]), np.inf)
    is_covered = starts[np.searchsorted(starts, readings[:, 0]).clip(max=len(starts) - 1)] < readings[:, 0] + lengths
    return readings[fine | ((lengths <= HOUR) & ~is_covered)], is_register
