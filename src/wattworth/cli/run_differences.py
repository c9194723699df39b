"""`wattworth diff`."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from wattworth.cli.terminal import counted, print_table
from wattworth.core.errors import InputError, Problem, some_of, suggest
from wattworth.pipeline.history.changes import MAIN_METRIC, Comparison, Move, Moved, compare
from wattworth.pipeline.history.runs import Runs
from wattworth.pipeline.planning.differences import Change

_LINES = 20


def show_differences(root: Path, first: str, second: str, metrics: Sequence[str], everything: bool) -> None:
    """Causes first, and then results. However many scenarios there are, each list fits a screen."""
    runs = Runs(root)
    before, after = runs.find(first), runs.find(second)
    found = compare(runs.history, before.record, after.record)
    if unknown := [name for name in metrics if name not in found.metrics]:
        what = f"is {unknown[0]}, which no scenario of both runs has."
        raise InputError(Problem(what, suggest(unknown[0], found.metrics), "--metric"))
    limit = sys.maxsize if everything else _LINES
    print(f"From {before}\nto   {after}")
    for title, lines in _causes(found, everything).items():
        if lines:
            more = [f"and {len(lines) - limit:,} more"] * (len(lines) > limit)
            print(f"\n{title}:", *lines[:limit], *more, sep="\n  ")
    _print_results([moved for moved in found.moved if not metrics or moved.metric in metrics], limit)
    if found.rounded:
        print(f"{counted(found.rounded, 'value')} moved by rounding alone.")


def _causes(found: Comparison, everything: bool) -> dict[str, list[str]]:
    return {
        "Files": [f"{how}: {name}" for name, how in found.files.items()],
        "Presets": [f"{how}: {name}" for name, how in found.presets.items()],
        "Versions": [f"{name}: {old or 'none'} -> {new or 'none'}" for name, (old, new) in found.versions.items()],
        "Code": [f"changed: {name}" for name in found.modules],
        "Scenarios added": found.added,
        "Scenarios removed": found.removed,
        "Settings": [line for changes in found.settings.values() for line in _setting_lines(changes, everything)],
    }


def _setting_lines(changes: Mapping[str, Change], everything: bool) -> Iterator[str]:
    """A change that many scenarios share is told once, and a column of a table by an example."""
    alike: dict[str, list[str]] = {}
    for name, change in changes.items():
        alike.setdefault(str(change), []).append(name)
    lines = (f"{text}, in {', '.join(names) if everything else some_of(names)}" for text, names in alike.items())
    if everything or len(alike) <= 3:
        yield from lines
    else:
        yield f"{next(lines)}; to other values in {len(changes) - len(next(iter(alike.values()))):,} more"


def _print_results(moved: Sequence[Moved], limit: int) -> None:
    if not moved:
        print("\nNo result moved.")
        return
    scenarios = {move.scenario for each in moved for move in each.moves}
    print(f"\nResults moved in {counted(len(scenarios), 'scenario')}, largest first:")
    rows, shortened = [], False
    for each in moved:
        shown = limit if each.metric == MAIN_METRIC else max(1, limit // len(moved))
        comparable = each.units[0] == each.units[1]
        unit = each.units[0] if comparable else " -> ".join(each.units)
        rows += [[each.metric, unit, *_cells(move, comparable), ""] for move in _first(each.moves, shown)]
        if len(each.moves) > shown:
            rows[-1][-1], shortened = f"{len(each.moves) - shown:,} more", True
    print_table(["Result", "Unit", "Scenario", "Before", "After", "Change", "", ""], rows, text_columns=3)
    if shortened:
        main = (each.moves for each in moved if each.metric == MAIN_METRIC and each.units[0] == each.units[1])
        if len(moves := list(chain(*main))) > limit:
            print(_tally(moves))
        print("--metric NAME shows more of one result, and --all shows everything.")


def _first(moves: list[Move], count: int) -> list[Move]:
    """Gained and lost values come first, but however many they are, they do not hide the largest changes."""
    nulls = sum(math.isnan(move.share) for move in moves)
    nulls_shown = min(nulls, max(count // 2, count - (len(moves) - nulls)))
    return [*moves[:nulls_shown], *moves[nulls:]][:count]


def _tally(moves: list[Move]) -> str:
    """What the scenarios that are not listed did, too."""
    counts = {
        "rose": sum(move.after > move.before for move in moves),
        "fell": sum(move.after < move.before for move in moves),
        "turned positive": sum(move.before <= 0 < move.after for move in moves),
        "ceased to be positive": sum(move.after <= 0 < move.before for move in moves),
        "gained a value": sum(math.isnan(move.before) for move in moves),
        "lost its value": sum(math.isnan(move.after) for move in moves),
    }
    return f"The NPV {', '.join(f'{did} in {count:,}' for did, count in counts.items() if count)}."


def _cells(move: Move, comparable: bool) -> list[str]:
    """Enough decimals are shown for the change to be seen."""
    change = move.after - move.before
    known = comparable and math.isfinite(change)
    scale = abs(change) if known else min(filter(math.isfinite, (abs(move.before), abs(move.after))), default=1)
    decimals = min(12, max(0, 2 - math.floor(math.log10(scale or 1))))
    values = ["null" if math.isnan(value) else f"{value + 0.0:,.{decimals}f}" for value in (move.before, move.after)]
    share = f"{change / abs(move.before):+,.1%}" if known and move.before else ""
    return [move.scenario, *values, f"{change:+,.{decimals}f}" if known else "", share]
