"""What the pipeline's benchmarks share: timing a command, Snakemake's own floor, and a table of targets."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_WITH_PEAK = (
    "import resource, subprocess, sys;"
    "code = subprocess.call(sys.argv[1:], stdout=sys.stderr);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(code)"
)


@dataclass(frozen=True)
class Usage:
    """The wall time of a command, and the peak memory of the largest process among all that it started."""

    seconds: float
    megabytes: float


def output_of(*command: object, cwd: Path | None = None, checkout: Path | None = None) -> str:
    """Run a command, which must succeed. With a `checkout`, Python finds the package there and not as installed."""
    env = os.environ | ({"PYTHONPATH": str(checkout / "src")} if checkout else {})
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr or done.stdout)
    return done.stdout


def measure(*command: object, cwd: Path | None = None, checkout: Path | None = None) -> Usage:
    """Time a command, which must succeed."""
    start = time.perf_counter()
    peak = int(output_of(sys.executable, "-c", _WITH_PEAK, *command, cwd=cwd, checkout=checkout))
    return Usage(time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def wattworth(*arguments: object, checkout: Path | None = None) -> Usage:
    """Run the command line."""
    return measure(sys.executable, "-m", "wattworth", *arguments, checkout=checkout)


def bare_no_op_seconds(repeats: int = 5) -> float:
    """The median time that Snakemake takes to find nothing to do in a workflow of one rule."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "Snakefile").write_text('rule all:\n    output: "done"\n    shell: "touch done"\n')
        runs = [measure(sys.executable, "-m", "snakemake", "-c2", cwd=folder).seconds for _ in range(repeats + 1)]
    return statistics.median(runs[1:])


def report(rows: Sequence[tuple[str, float, float]]) -> None:
    """Print each figure beside the most that it may be, and exit 1 if any is over."""
    for name, value, limit in rows:
        print(f"{name:<62}{value:>10,.3f}   at most {limit:<8,.4g}{'' if value <= limit else 'MISSED'}")
    sys.exit(any(value > limit for _, value, limit in rows))
