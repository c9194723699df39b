"""This checkout against a release, in turns and through public names alone.

python benchmarks/release.py [--release COMMIT] [--rounds N]

Both sides run under this interpreter, on the study that the release shipped, so only the code differs.
"""

import argparse
import json
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import batch
import measuring

import wattworth

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "cf260b1"
NO_SLOWER = 1.05
"""Allows 5% for noise."""
CALLS = 7
"""Of each short measurement in a process, after one that warms it."""
GRID = {"pv.dc_kw": {"from": 0.25, "to": 16, "step": 0.25}, "battery.capacity_kwh": {"from": 1, "to": 32, "step": 1}}
"""2,048 designs, as in kernel.py."""


def house(call: int) -> dict[str, Any]:
    """The Lviv house with another battery at each call, so that no kept answer can serve."""
    return {"extends": "lviv-house", "battery": {"capacity_kwh": 3 + call / 2}}


def cpu_seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def design_seconds(folder: Path) -> dict[str, float]:
    """A design that is appraised alone, and a further one in a sizing: a large grid's time less a small one's."""

    def sizing_seconds(vary: dict[str, Any]) -> tuple[float, int]:
        start = time.process_time()
        sized = wattworth.appraise({"extends": "lviv-house", "sizing": {"vary": vary, "maximise": "npv"}}, folder)
        return time.process_time() - start, len(sized.tables["designs"])

    alone = [cpu_seconds(wattworth.appraise, house(call), folder) for call in range(CALLS + 1)]
    corners = {key: [span["from"], span["to"]] for key, span in GRID.items()}
    _, (small, few), (large, many) = map(sizing_seconds, (corners, corners, GRID))
    return {"alone": statistics.median(alone[1:]), "further": (large - small) / (many - few)}


def study_seconds(folder: Path) -> dict[str, float]:
    """A call on a `Study` that has seen the house, in turns with a fresh `appraise`."""
    study = wattworth.Study(folder)
    turns = [
        (cpu_seconds(study.appraise, house(call)), cpu_seconds(wattworth.appraise, house(call), folder))
        for call in range(CALLS + 1)
    ]
    kept, fresh = map(statistics.median, zip(*turns[1:], strict=True))
    return {"kept": kept, "fresh": fresh}


def in_own_process(timer: Callable[[Path], dict[str, float]], folder: Path, checkout: Path) -> dict[str, float]:
    """What one of this file's timers gives with that checkout's package."""
    code = f"import json, pathlib, sys, release; print(json.dumps(release.{timer.__name__}(pathlib.Path(sys.argv[1]))))"
    return json.loads(
        measuring.output_of(sys.executable, "-c", code, folder, cwd=ROOT / "benchmarks", checkout=checkout)
    )


def in_turns(work: Callable[[Path], T], checkouts: Sequence[Path], rounds: int) -> list[list[T]]:
    """Each checkout's results. They take turns to go first, so that a drift of the machine falls on both."""
    results: dict[Path, list[T]] = {checkout: [] for checkout in checkouts}
    for turn in range(rounds):
        for checkout in reversed(checkouts) if turn % 2 else checkouts:
            results[checkout].append(work(checkout))
    return list(results.values())


def unpack(commit: str, folder: Path) -> Path:
    archive = folder.with_suffix(".zip")
    measuring.output_of("git", "archive", "--output", archive, commit, cwd=ROOT)
    shutil.unpack_archive(archive, folder)
    return folder


def prepare(checkout: Path) -> None:
    """Give each side its bytecode, and make sure that an installed copy does not answer for both."""
    measuring.output_of(sys.executable, "-m", "compileall", "-q", checkout / "src")
    found = measuring.output_of(sys.executable, "-c", "import wattworth; print(wattworth.__file__)", checkout=checkout)
    if not Path(found.strip()).is_relative_to(checkout / "src"):
        sys.exit(f"Python takes wattworth from {found.strip()}, and not from {checkout}.")


def design_turns(shipped: Path, checkouts: Sequence[Path], rounds: int) -> list[list[list[float]]]:
    sides = in_turns(partial(in_own_process, design_seconds, shipped), checkouts, rounds)
    return [[[turn[name] for turn in side] for side in sides] for name in ("alone", "further")]


def rerun_turns(shipped: Path, checkouts: Sequence[Path], rounds: int) -> list[list[float]]:
    studies = {
        checkout: shutil.copytree(shipped, shipped.with_name(f"rerun-{side}"))
        for side, checkout in enumerate(checkouts)
    }
    sides = in_turns(lambda checkout: batch.run(studies[checkout], checkout).seconds, checkouts, rounds + 1)
    return [reruns for _cold, *reruns in sides]


def batch_seconds(checkout: Path) -> float:
    with tempfile.TemporaryDirectory() as name:
        return batch.run(batch.write(Path(name), 10_000), checkout).seconds


def compared(name: str, ours: Sequence[float], theirs: Sequence[float]) -> tuple[str, float, float]:
    """Print both sides' medians and ranges, and give the row of their ratio."""
    shown = (f"{statistics.median(side):.4g} ({min(side):.4g} to {max(side):.4g})" for side in (ours, theirs))
    print(f"{name}: {' against '.join(shown)} s", flush=True)
    return f"{name}, over the release", statistics.median(ours) / statistics.median(theirs), NO_SLOWER


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--release", default=RELEASE, metavar="COMMIT", help="a commit that this clone has")
    parser.add_argument("--rounds", type=int, default=2, metavar="N", help="for the rows; the quicker cases get more")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    with tempfile.TemporaryDirectory() as name:
        release, shipped = unpack(options.release, Path(name) / "release"), Path(name) / "shipped"
        checkouts = (ROOT, release)
        for checkout in checkouts:
            prepare(checkout)
        measuring.wattworth("init", shipped, checkout=release)

        study = in_own_process(study_seconds, shipped, ROOT)
        print(f"A Study's call takes {study['kept']:.4g} s, and a fresh appraise {study['fresh']:.4g} s.")
        print(f"This checkout against {options.release}, as medians with their ranges:", flush=True)
        # The designs come first, since their warming also compiles each side's kernel.
        alone, further = design_turns(shipped, checkouts, 2 * options.rounds)
        rows = [
            compared("The Lviv house, appraised alone", *alone),
            compared("A further design in a sizing", *further),
            compared("The shipped study with nothing to do", *rerun_turns(shipped, checkouts, 6 * options.rounds)),
            compared("10,000 rows, cold", *in_turns(batch_seconds, checkouts, options.rounds)),
        ]
    measuring.report([*rows, ("A Study's call, over a fresh appraise", study["kept"] / study["fresh"], 1 / 6)])


if __name__ == "__main__":
    main()
