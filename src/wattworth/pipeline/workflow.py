"""Run Snakemake on a study for `wattworth run`, which holds the lock and plans while Snakemake starts."""

import atexit
import ctypes
import errno
import gc
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from wattworth.core.errors import InputError, Problem, suggest
from wattworth.pipeline.paths import LOGS, WORK, bundle
from wattworth.pipeline.store.publish import KEPT_NOTICE
from wattworth.scenario.folder import GivenOverrides

_PROGRESS = re.compile(r"(\d+) of (\d+) steps")
_NOT_SUBMITTED = re.compile(r"((?:SLURM sbatch|Job submission) failed.*?)(?:For further error details|$)")
_PR_SET_PDEATHSIG = 1
_NEARLY_FULL_BYTES = 1_000_000
_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
"""Where Snakemake looks for one."""
INCLUSION = "wattworth.SNAKEFILE"
_BAD_INPUT = 2
_LAUNCH = "WATTWORTH_LAUNCH"

LOG = LOGS / "snakemake.log"


class RunFailedError(Exception):
    """Snakemake or one of its jobs failed."""

    def __init__(self, message: str, returncode: int) -> None:
        super().__init__(message)
        self.exit_code = _BAD_INPUT if returncode == _BAD_INPUT else 1


@dataclass(frozen=True)
class Launch:
    """What `wattworth run` tells the Snakefile. It goes by the environment, as a user's `--config` replaces ours."""

    root: str
    given: GivenOverrides = ()
    plans: bool = False
    """Whether it is planning, and will write a line to Snakemake's input when it has."""
    process: int = field(default_factory=os.getpid)

    @classmethod
    def of_this_process(cls) -> "Launch | None":
        """None unless `wattworth run` started this very Snakemake. One that a user's rule starts is on its own."""
        launch = cls(**json.loads(os.environ[_LAUNCH])) if _LAUNCH in os.environ else None
        return launch if launch and launch.process == os.getppid() else None

    def wait_for_plan(self) -> bool:
        """Whether the study has been planned, with `given`."""
        if self.plans and not sys.stdin.readline():
            raise SystemExit(1)
        return self.plans


def own_snakefile(root: Path) -> Path | None:
    """The one that plain `snakemake` would read."""
    return next((root / name for name in _SNAKEFILES if (root / name).is_file()), None)


def profile_folder(root: Path, name: str) -> Path:
    """A profile of the study's own, else a shipped one, else a path."""
    places = (root / "profiles", bundle() / "profiles")
    for folder in (*(place / name for place in places), Path(name)):
        if any(folder.glob("*.yaml")):
            return folder.resolve()
    known = {folder.name for place in places for folder in place.glob("*")}
    raise InputError(Problem(f"There is no profile named {name}.", suggest(name, known)))


def snakemake_command(root: Path, snakefile: Path, profile: Path | None, arguments: Sequence[str]) -> list[str]:
    """The command line. Snakemake's Python API ignores profiles, so it runs as a program."""
    command = [sys.executable, "-P", "-m", "wattworth.pipeline.workflow", "-s", str(snakefile.resolve())]
    command += ["--profile", str(profile)] if profile else ["--cores", "all"]
    # An option with one value comes last, so that a target after it is not taken for one more profile.
    return [*command, "--workflow-profile", str(bundle() / "profiles/default"), "-d", str(root.resolve()), *arguments]


def run_in_view(command: Sequence[str], launch: Launch) -> None:
    """Run with Snakemake's own output on the terminal."""
    if code := subprocess.call(
        command, cwd=launch.root, env=_environment(launch), preexec_fn=_ending_with_this_process()
    ):
        raise RunFailedError("", code)


def run_logged(
    command: Sequence[str], launch: Launch, plan: Callable[[], object], progress: Callable[[int, int], None]
) -> None:
    """Plan while Snakemake starts. Then run with its output in a log, and report each job that ends."""
    root, lines = Path(launch.root), []
    with subprocess.Popen(
        command,
        cwd=root,
        env=_environment(replace(launch, plans=True)),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        preexec_fn=_ending_with_this_process(),
    ) as process:
        assert process.stdin and process.stdout
        try:
            plan()
        except BaseException:
            process.kill()
            raise
        with suppress(BrokenPipeError), process.stdin:
            process.stdin.write("planned\n")
        for line in process.stdout:
            lines.append(line)
            if step := _PROGRESS.match(line):
                progress(int(step[1]), int(step[2]))
            elif line.startswith(KEPT_NOTICE):
                print(line, end="", file=sys.stderr)
    if process.returncode:
        reasons = dict.fromkeys(line.removeprefix("wattworth: ") for line in lines if line.startswith("wattworth: "))
        reasons |= dict.fromkeys(f"{refusal[1]}\n" for line in lines if (refusal := _NOT_SUBMITTED.search(line)))
        told = "".join(reasons or _lack_of_space(root, lines) or _after_the_banner(lines)[-60:]).rstrip()
        _keep_log(root, lines)
        raise RunFailedError(f"{told}\nThe log is {root / LOG}.", process.returncode)
    _keep_log(root, lines)


def _after_the_banner(lines: list[str]) -> list[str]:
    return lines[next((n + 1 for n, line in enumerate(lines) if line.startswith("Building DAG")), 0) :]


def _environment(launch: Launch) -> dict[str, str]:
    """Snakemake needs a cache, for which a read-only home, as in a container, has no room."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser().absolute()
    nearest = next(folder for folder in (cache, *cache.parents) if os.access(folder, os.F_OK))
    own = {} if os.access(nearest, os.W_OK) else {"XDG_CACHE_HOME": str(Path(launch.root, WORK, "cache"))}
    return os.environ | own | {_LAUNCH: json.dumps(vars(launch))}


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


def _snakemake() -> None:
    """Snakemake's own command, without the second for which its scheduler's last timer would hold up the exit."""
    gc.disable()
    from snakemake.cli import main

    gc.freeze()
    gc.enable()
    atexit.register(gc.freeze)
    try:
        main()
    finally:
        for timer in (thread for thread in threading.enumerate() if isinstance(thread, threading.Timer)):
            timer.cancel()


if __name__ == "__main__":
    _snakemake()
