"""Each scenario's numbers, or the reason why it has none, from wherever they were stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wattworth.core.errors import InputError, Problem
from wattworth.core.result import DesignResults
from wattworth.core.storage import codec
from wattworth.pipeline.store.entries import CrashError, Ref, Store


@dataclass(frozen=True)
class StoredAnswer:
    """Design `design` of `sheet`, or else problems."""

    sheet: DesignResults | None = None
    design: int = 0
    problems: tuple[Problem, ...] = ()
    crashed: bool = False


def answers_of(scenarios: Sequence[Mapping[str, Any]], store: Store) -> list[StoredAnswer]:
    """One answer for each listed scenario."""
    entries: dict[Ref, dict[int | None, StoredAnswer]] = {}
    answers = []
    for scenario in scenarios:
        if not (ref := scenario["ref"]):
            answers.append(StoredAnswer(problems=tuple(Problem(**problem) for problem in scenario["invalid"])))
            continue
        if ref not in entries:
            entries[ref] = _read(ref, store, packed=scenario["position"] is not None)
        answers.append(entries[ref].get(scenario["position"]) or entries[ref][None])
    return answers


def _read(ref: Ref, store: Store, packed: bool) -> dict[int | None, StoredAnswer]:
    try:
        folder = store.open(ref)
    except InputError as error:
        return {None: StoredAnswer(problems=error.problems, crashed=isinstance(error, CrashError))}
    if not packed:
        return {None: StoredAnswer(DesignResults.of(codec.load(folder / "result")))}
    return {
        position: StoredAnswer(sheet, design, problems, crashed)
        for positions, sheet, problems, crashed in codec.load(folder / "parts")
        for design, position in enumerate(positions)
    }
