"""Sizing and risk studies, end to end through `wattworth run`.

python benchmarks/studies.py [--quick]

It takes about ten minutes, and needs two idle cores. `--quick` only shows that the script works: at a twentieth of
the size, the start of each job drowns the figures.
"""

import json
import multiprocessing
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import measuring
import peers

QUICK = "--quick" in sys.argv[1:]
SMALL, LARGE, HUGE = (1_000, 10_000, 30_000) if QUICK else (20_000, 200_000, 600_000)
BATTERIES = 100
BARE_REPEATS, BARE_TURNS = (10, 2) if QUICK else (300, 6)
MONEY = {
    "tariff.buy.price_per_kwh.growth_rate": {"triangular": [0, 0.03, 0.08]},
    "tariff.sell.net.price_per_kwh": {"lognormal": [0.05, 0.3]},
    "pv.capex_per_kw": {"normal": [1500, 200]},
    "discount_rate": {"uniform": [0.04, 0.12]},
}


def sizing(count: int) -> dict[str, Any]:
    """Every design differs and has a battery, so each is dispatched through all its years."""
    steps = count // BATTERIES
    vary = {
        "pv.dc_kw": [1 + 14 * step / steps for step in range(steps)],
        "battery.capacity_kwh": {"from": 0.25, "to": BATTERIES / 4, "step": 0.25},
    }
    return {"sizing": {"vary": vary, "maximise": "npv"}}


def risk(count: int) -> dict[str, Any]:
    return {"risk": {"draws": count, "vary": MONEY}}


class Runner:
    """Each run starts from a copy of a study that holds the house's weather, PV and load, and nothing else."""

    def __init__(self, scratch: Path) -> None:
        self.warm, self.fresh = scratch / "warm", scratch / "fresh"
        (self.warm / "config/scenarios").mkdir(parents=True)
        self._run(self.warm, {}, 2)

    def __call__(self, study: dict[str, Any], cores: int) -> measuring.Usage:
        """Run the house with this study."""
        shutil.rmtree(self.fresh, ignore_errors=True)
        shutil.copytree(self.warm, self.fresh)
        return self._run(self.fresh, study, cores)

    @staticmethod
    def _run(folder: Path, study: dict[str, Any], cores: int) -> measuring.Usage:
        (folder / "config/scenarios/house.yaml").write_text(json.dumps(peers.HOUSE | study))
        return measuring.wattworth("run", folder, "--", "--cores", cores)


def _bare_kernel(_: int) -> None:
    peers.bare_seconds(repeats=BARE_REPEATS)


def bare_speed_up() -> float:
    """What this machine gives to two processes that share nothing. Noise only adds time, so the least counts."""
    seconds: dict[int, list[float]] = {2: [], 1: []}
    with multiprocessing.get_context("spawn").Pool(2, peers.bare_seconds, (1, 1)) as pool:
        for copies in [*seconds] * BARE_TURNS:
            start = time.perf_counter()
            pool.map(_bare_kernel, range(copies), chunksize=1)
            seconds[copies].append(time.perf_counter() - start)
    return 2 * min(seconds[1]) / min(seconds[2])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run = Runner(Path(scratch))
        small, large, on_two = run(sizing(SMALL), 1), run(sizing(LARGE), 1), run(sizing(LARGE), 2)
        huge, huge_on_two = run(sizing(HUGE), 1), run(sizing(HUGE), 2)
        few_draws, many_draws = run(risk(SMALL), 1), run(risk(SMALL + 5 * (LARGE - SMALL)), 1)
        designs, draws = run(sizing(1_000), 1), run(risk(10_000), 1)
    design = (large.seconds - small.seconds) / (LARGE - SMALL)
    draw = (many_draws.seconds - few_draws.seconds) / (5 * (LARGE - SMALL))
    pysam, bare, speed_up = peers.pysam_seconds(), bare_speed_up(), huge.seconds / huge_on_two.seconds
    print(f"A 25-year design: PySAM {pysam * 1e3:,.0f} ms, wattworth {design * 1e3:.3f} ms; a draw {draw * 1e3:.3f} ms")
    print(f"One core: {SMALL:,} designs {small.seconds:.1f} s, {LARGE:,} designs {large.seconds:.1f} s")
    print(f"Speed-up of two cores: {large.seconds / on_two.seconds:.2f} at {LARGE:,} designs", end=", ")
    print(f"{speed_up:.2f} at {HUGE:,}, and {bare:.2f} for two bare kernels")
    print(f"Whole runs: 1,000 designs {designs.seconds:.1f} s, 10,000 draws {draws.seconds:.1f} s")
    if min(design, draw) <= 0:
        sys.exit("A larger study ran faster than a smaller one, so these times are noise. Use an idle machine.")
    measuring.report(
        [
            ("2,000 further designs, over PySAM's one", 2000 * design / pysam, 1),
            (f"Share of the bare speed-up lost at {HUGE:,} designs, %", 100 * (1 - speed_up / bare), 15),
            (f"Time of {LARGE:,} designs over that of {SMALL:,}", large.seconds / small.seconds, LARGE / SMALL),
            (
                "Largest job of any run, MB",
                max(usage.megabytes for usage in (large, huge, huge_on_two, many_draws)),
                1000,
            ),
            ("10,000 further draws over money, over 1,000 further designs", 10 * draw / design, 1),
        ]
    )


if __name__ == "__main__":
    main()
