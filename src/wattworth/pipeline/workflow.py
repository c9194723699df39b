"""Run Snakemake on a study that has been planned, and tell the Snakefile what it needs of the plan."""

import ctypes
import errno
import gc
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from wattworth.core.errors import ChangedFileError, InputError, Problem, suggest
from wattworth.pipeline.paths import LOGS, STORE, WORK, bundle
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.preparation import BusyError, lock_study, prepare, require_study
from wattworth.pipeline.store.results import RECEIPT, SPECS, Ref, Store

LAUNCHED = "WATTWORTH_LAUNCHED"
"""Tells the Snakefile that its caller holds the lock and has planned. A user's `--config` would replace an option."""
_PROGRESS = re.compile(r"(\d+) of (\d+) steps")
_NOT_SUBMITTED = re.compile(r"((?:SLURM sbatch|Job submission) failed.*?)(?:For further error details|$)")
_PR_SET_PDEATHSIG = 1
_NEARLY_FULL_BYTES = 1_000_000

LOG = LOGS / "snakemake.log"


class RunFailedError(Exception):
    """Snakemake or one of its jobs failed."""


def profile_folder(root: Path, name: str) -> Path:
    """A profile of the study's own, else a shipped one, else a path."""
    places = (root / "profiles", bundle() / "profiles")
    for folder in (*(place / name for place in places), Path(name)):
        if any(folder.glob("*.yaml")):
            return folder.resolve()
    known = {folder.name for place in places for folder in place.glob("*")}
    raise InputError(Problem(f"There is no profile named {name}.", suggest(name, known)))


def snakemake_command(root: Path, profile: Path | None, arguments: Sequence[str]) -> list[str]:
    """The command line. Snakemake's Python API ignores profiles, so it runs as a program."""
    command = [sys.executable, "-P", "-m", "snakemake", "-s", str(bundle() / "Snakefile"), "-d", str(root.resolve())]
    command += ["--workflow-profile", str(bundle() / "profiles/default")]
    return [*command, *(["--profile", str(profile)] if profile else ["--cores", "all"]), *arguments]


def run_in_view(command: Sequence[str], root: Path) -> None:
    """Run with Snakemake's own output on the terminal."""
    if subprocess.call(command, cwd=root, env=_environment(root), preexec_fn=_ending_with_this_process()):
        raise RunFailedError("The run failed, and the earlier results are unchanged.")


def run_logged(command: Sequence[str], root: Path, progress: Callable[[int, int], None]) -> None:
    """Run with Snakemake's output in a log, and report each job that ends."""
    lines: list[str] = []
    with subprocess.Popen(
        command,
        cwd=root,
        env=_environment(root),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        preexec_fn=_ending_with_this_process(),
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if step := _PROGRESS.match(line):
                progress(int(step[1]), int(step[2]))
    if process.returncode:
        reasons = dict.fromkeys(line.removeprefix("wattworth: ") for line in lines if line.startswith("wattworth: "))
        reasons |= dict.fromkeys(f"{refusal[1]}\n" for line in lines if (refusal := _NOT_SUBMITTED.search(line)))
        told = "".join(reasons or _lack_of_space(root, lines) or lines[-60:]).rstrip()
        _keep_log(root, lines)
        raise RunFailedError(f"{told}\nThe run failed, and the earlier results are unchanged. The log is {root / LOG}.")
    _keep_log(root, lines)


def _environment(root: Path) -> dict[str, str]:
    """Snakemake needs a cache, for which a read-only home, as in a container, has no room."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser().absolute()
    nearest = next(folder for folder in (cache, *cache.parents) if os.access(folder, os.F_OK))
    own = {} if os.access(nearest, os.W_OK) else {"XDG_CACHE_HOME": str((root / WORK / "cache").resolve())}
    return os.environ | own | {LAUNCHED: "1"}


def _lack_of_space(root: Path, lines: list[str]) -> list[str]:
    """On a full disk a job cannot log its reason, and Snakemake itself may end in a traceback."""
    said = [os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT) if os.strerror(code) in "".join(lines)]
    seen = [os.strerror(errno.ENOSPC)] if shutil.disk_usage(root).free < _NEARLY_FULL_BYTES else []
    return [f"{reason}. Make room, and run again." for reason in (said + seen)[:1]]


def _keep_log(root: Path, lines: list[str]) -> None:
    try:
        (root / LOG).parent.mkdir(parents=True, exist_ok=True)
        (root / LOG).write_text("".join(lines), encoding="utf-8")
    except OSError as error:
        print(f"The log could not be written: {error.strerror}.", file=sys.stderr)


def _ending_with_this_process() -> Callable[[], object] | None:
    """This process holds the study's lock, so a Snakemake that outlived a `kill -9` would work without it."""
    if sys.platform != "linux":
        return None
    libc = ctypes.CDLL(None)
    return lambda: libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


# -P keeps the study's own files off the import path.
PYTHON = f"{shlex.quote(sys.executable)} -P"


class Work:
    """The study in the current folder. Only Snakemake's main process plans, and only if `wattworth run` has not."""

    def __init__(self, is_main_process: bool) -> None:
        gc.freeze()  # Snakemake's imports stay to the end, so the collector need not pass over them again.
        root = Path()
        self._launched = LAUNCHED in os.environ
        try:
            if is_main_process and not self._launched:
                require_study(root)
                self._lock = lock_study(root)
                prepare(root)
        except (InputError, BusyError, ChangedFileError) as error:
            print(error, file=sys.stderr)
            raise SystemExit(2 if isinstance(error, InputError) else 1) from None
        plan = Plan.load(root)
        if plan is None:
            raise SystemExit("The plan of this run has gone from results/. Run again.")
        self._plan, self._store = plan, Store(root)
        self._nodes = {node.ref: node for node in plan.nodes}

    @property
    def everything(self) -> list[str]:
        """Every job's output. With the last ones alone, Snakemake would not miss an earlier one."""
        return [_receipt(ref) for ref in self._nodes]

    @property
    def publish(self) -> str:
        """The command that publishes this plan. `wattworth run` names failed scenarios itself."""
        return f"{PYTHON} -m wattworth.pipeline.store.publish {self._plan.run_id}{' --quiet' * self._launched}"

    def needs(self, stage: str) -> Callable[[Any], list[str]]:
        """A stage's input function. A finished job does not wait for an earlier one, which would run it again."""

        def receipts(wildcards: Any) -> list[str]:
            node = self._nodes[f"{stage}/{wildcards.key}"]
            finished = self._store.has(node.ref)
            return [_receipt(ref) for ref in node.needs if not finished or (STORE / ref / RECEIPT).exists()]

        return receipts

    def output(self, stage: str) -> str:
        """A stage's output pattern."""
        return _receipt(f"{stage}/{{key}}")

    def log(self, stage: str) -> str:
        """A stage's log pattern."""
        return f"{LOGS.as_posix()}/{stage}/{{key}}.log"

    def job(self, stage: str) -> str:
        """A stage's command."""
        python = PYTHON.replace("{", "{{").replace("}", "}}")
        return (
            f"{python} -m wattworth.pipeline.job {STORE.as_posix()}/{SPECS}/{stage}/{{wildcards.key}}.json 2> {{log}}"
        )


def _receipt(ref: Ref) -> str:
    return f"{STORE.as_posix()}/{ref}/{RECEIPT}"
