"""Run a small study on the cluster that `.ci/slurm` has started, in both ways at once, and compare with a local run."""

import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from support.studies_on_disk import COTTAGE, cloudy_year, command, edit, metrics, published, wattworth, write_study
from wattworth.pipeline.layout import bundle

ROOF = "config/scenarios/roof.yaml"
SIZED = COTTAGE + "sizing: {vary: {pv.dc_kw: [2, 5, 10, 20]}, maximise: npv}\n"
SHORT_POLLS = ("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1")
PATIENCE_S = 900


class Job(NamedTuple):
    """A line of `squeue`."""

    number: str
    state: str
    rule: str
    workflow: str


def jobs() -> list[Job]:
    """All that Snakemake has given to Slurm."""
    squeue = ["squeue", "--partition=main", "--states=all", "--noheader", "--format=%i %T %k %j"]
    rows = map(str.split, subprocess.check_output(squeue, text=True).splitlines())
    return [Job(number, state, comment.split("_")[1], name) for number, state, comment, name in rows]


def require(holds: bool, claim: str) -> None:
    """Say what was shown, or stop."""
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def start(stack: ExitStack, arguments: list[str], log: Path, folder: Path) -> subprocess.Popen[bytes]:
    """A run, which is stopped if a check fails first."""
    process = subprocess.Popen(
        arguments, cwd=folder, stdout=stack.enter_context(log.open("wb")), stderr=subprocess.STDOUT
    )
    stack.callback(process.kill)
    return process


def finish(process: subprocess.Popen[bytes], log: Path, claim: str) -> None:
    """Wait for a run, and show its log if it fails."""
    try:
        process.wait(PATIENCE_S)
    finally:
        if process.returncode != 0:
            print(log.read_text()[-8000:], file=sys.stderr)
    require(process.returncode == 0, claim)


def first_running(rule: str, process: subprocess.Popen[bytes]) -> Job | None:
    """Wait until a job of this rule is on the node."""
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        if running := [job for job in jobs() if (job.rule, job.state) == (rule, "RUNNING")]:
            return running[0]
        time.sleep(0.3)
    return None


def preempt(job: Job | None) -> None:
    """Take the whole node from a running job, for a moment."""
    urgent = ["sbatch", "--quiet", "--wait", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true"]
    subprocess.run(urgent, check=True, timeout=PATIENCE_S)
    shown = subprocess.check_output(["scontrol", "show", "job", job.number], text=True) if job else ""
    require("Restarts=1" in shown, "a preempted job is put back in the queue")


def main(work: Path) -> None:
    """`launched` is run by `wattworth run`, and `direct` by plain Snakemake, with an override that changes nothing."""
    files = {ROOF: SIZED, "data/weather.csv": cloudy_year()}
    local, launched, direct = (write_study(work / name, files) for name in ("local", "мій дах", "direct"))
    wattworth("run", local)
    snakemake = [sys.executable, "-m", "snakemake", "--profile", "profiles/slurm", "--directory", str(direct)]
    with ExitStack() as stack:
        first = start(stack, command("run", launched, "--profile", "slurm", "--", *SHORT_POLLS), work / "1.log", work)
        if cancelled := first_running("shared", first):
            subprocess.run(["scancel", cancelled.number], check=True)
        preempt(first_running("shared", first))
        second = start(stack, [*snakemake, *SHORT_POLLS, "--config", "years=10"], work / "2.log", bundle())
        edit(launched / ROOF, "green_price_per_kwh: 0.16", "green_price_per_kwh: [not even YAML")
        write_study(launched, {"data/weather.csv": cloudy_year(0.9)})
        finish(first, work / "1.log", "wattworth run --profile slurm ends well")
        finish(second, work / "2.log", "snakemake --profile profiles/slurm ends well")
    done = sorted(jobs(), key=lambda job: int(job.number))
    first_state, *states = (job.state for job in done)
    require(first_state == "CANCELLED" and set(states) == {"COMPLETED"}, f"a cancelled job is retried: {states}")
    require(len({job.workflow for job in done}) == 2, f"both ran on Slurm, in {len(done)} jobs in all")
    require(metrics(direct).equals(metrics(local)), "the metrics equal the local run's")
    require(published(launched) == published(local), "edits during the run changed no published byte")
    wattworth("restore", "latest", work / "restored", "--study", launched)
    require((work / "restored" / ROOF).read_text() == SIZED, "the history holds the config that was run")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
