"""Each scenario's numbers, or the reason why it has none, from wherever they were stored."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wattworth.core.arrays import Ints
from wattworth.core.errors import InputError, Problem
from wattworth.core.result import DesignResults
from wattworth.core.storage import codec
from wattworth.core.storage.datafile import TOKEN_PREFIX
from wattworth.core.text import Note, Text
from wattworth.pipeline.store.results import CrashError, Ref, Store

_TOKEN = re.compile(rf"{TOKEN_PREFIX}([0-9a-f]{{64}})")


@dataclass(frozen=True)
class ListedScenario:
    """A scenario as the study's tables list it. Lines stay out, so that a new order of rows changes no key."""

    name: str
    source: str
    parent: str | None
    model: str
    currency: str
    folder: str
    group: str | None
    sweep: str | None
    point: Mapping[str, float | str | bool]
    chart: tuple[str, ...]
    cells: Mapping[str, Any]
    invalid: tuple[Problem, ...]
    """Why a point of a sweep has no stored result."""
    ref: Ref = ""
    position: int | None = None
    """Its place in an entry that it shares."""


@dataclass(frozen=True)
class StoredAnswer:
    """Design `design` of `results`, or else problems."""

    results: DesignResults | None = None
    design: int = 0
    problems: tuple[Problem, ...] = ()
    crashed: bool = False


def answers_of(scenarios: Sequence[ListedScenario], store: Store) -> list[StoredAnswer]:
    """One answer for each listed scenario."""
    entries: dict[Ref, dict[int | None, StoredAnswer]] = {}
    answers = []
    for scenario in scenarios:
        if not (ref := scenario.ref):
            answers.append(StoredAnswer(problems=scenario.invalid))
            continue
        if ref not in entries:
            entries[ref] = _read(ref, store, packed=scenario.position is not None)
        answers.append(entries[ref].get(scenario.position) or entries[ref][None])
    return answers


def _read(ref: Ref, store: Store, packed: bool) -> dict[int | None, StoredAnswer]:
    try:
        folder = store.open(ref)
    except InputError as error:
        return {None: StoredAnswer(problems=error.problems, crashed=isinstance(error, CrashError))}
    if not packed:
        return {None: StoredAnswer(DesignResults.of(codec.load(folder / "result")))}
    return {
        position: StoredAnswer(results, design, problems, crashed)
        for positions, results, problems, crashed in codec.load(folder / "parts")
        for design, position in enumerate(positions)
    }


class Paths:
    """Stored messages name files by their tokens. This gives back the user's paths, from the hash of each."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self._by_hash = {sha256: path for path, sha256 in reversed(list(files.items()))}

    def in_string(self, message: str) -> str:
        """A message with paths for tokens."""
        return _TOKEN.sub(lambda match: self._by_hash.get(match[1], match[0]), message)

    def in_note(self, note: Note) -> Note:
        """A note with paths for tokens."""
        return replace(note, text=self._in_text(note.text), file=self.in_string(note.file))

    def _in_text(self, text: Text) -> Text:
        values = (
            (name, self._in_text(v) if isinstance(v, Text) else self.in_string(v) if isinstance(v, str) else v)
            for name, v in text.values
        )
        return Text(text.template, tuple(values))


def rows_by_results(answers: Sequence[StoredAnswer]) -> list[tuple[DesignResults, Ints, Ints]]:
    """Each set of results, the rows that it answers, and their designs in it."""
    places: dict[int, tuple[DesignResults, list[int], list[int]]] = {}
    for row, answer in enumerate(answers):
        if answer.results:
            _, rows, designs = places.setdefault(id(answer.results), (answer.results, [], []))
            rows.append(row)
            designs.append(answer.design)
    return [(results, np.array(rows), np.array(designs)) for results, rows, designs in places.values()]
