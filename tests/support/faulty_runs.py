"""A small study, what must hold of it after any fault, and a publishing step that fails on purpose.

`python faulty_runs.py kill|full N`, in a study's folder, publishes its plan and fails at the Nth change to the disk.
"""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.store import publish

METER, HUT = "data/meter.csv", "config/scenarios/hut.yaml"
NO_SUCH_STEP = 77
_PATIENCE_S = 300


def meter(kw):
    days = [
        (month, day)
        for month, last in enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), 1)
        for day in range(1, last + 1)
    ]
    return "time,load_kw\n" + "".join(f"2023-{m:02}-{d:02}T{h:02}:00Z,{kw}\n" for m, d in days for h in range(24))


def hut(capex):
    model = (
        "kind: off_grid_hybrid, generation_kwh_per_year: 6000, consumption_kwh_per_year: 2000, retail_price_per_kwh: 4"
    )
    return f"currency: UAH\nstart_year: 2024\nyears: 10\ndiscount_rate: 0.1\nmodel: {{{model}, capex: {capex}}}\n"


BEFORE = {
    HUT: hut(50000),
    "config/scenarios/metered.yaml": f"site: {{timezone: UTC}}\nload: {{file: {METER}}}\ndetail: false\n",
    METER: meter(1),
}
AFTER = {HUT: hut(40000), METER: meter(2)}


@dataclass
class Trial:
    """A study on its way from the published files `before` to those `after`."""

    root: Path
    before: dict
    after: dict
    started: list = field(default_factory=list)

    def start(self, command):
        """A process that leads a group of its own."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        self.started.append(subprocess.Popen(command, cwd=self.root, start_new_session=True, **pipes))
        return self.started[-1]

    def stop_all(self):
        for process in self.started:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            process.stdout.close()

    def wait_for(self, process, pattern, known=()):
        """Return as soon as the run has made a new path that fits the pattern."""
        deadline = time.monotonic() + _PATIENCE_S
        while True:
            with suppress(OSError):
                if set(self.root.glob(pattern)).difference(known):
                    return
            assert process.poll() is None, process.stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.005)

    def assert_whole(self):
        """The history is sound, and what is published is all of one run, and complete if it has a manifest."""
        from support.studies_on_disk import published
        from wattworth.pipeline.history.runs import Runs

        runs = Runs(self.root)
        assert len(runs.files) in (1, 2) and not runs.damage
        assert all(runs.history.has(sha256) for run in runs.sound.values() for sha256 in run.record.objects)
        now = published(self.root)
        assert now.items() <= self.before.items() or now.items() <= self.after.items()
        assert "manifest.json" not in now or now in (self.before, self.after)
        assert now.items() <= self.before.items() or len(runs.files) == 2

    def assert_finished(self):
        """All is as after a run that met no fault."""
        from support.studies_on_disk import published
        from wattworth.pipeline.history.verification import verify

        assert published(self.root) == self.after
        verdict = verify(self.root)
        assert (verdict.faults, verdict.runs) == ([], 2)


def _fail_at(fault, step):
    steps = count(1)

    def hook(event, arguments):
        writes = event == "open" and isinstance(arguments[1], str) and "w" in arguments[1]
        if (writes or event == "os.rename") and next(steps) == step:
            if writes:
                os.write(os.open(arguments[0], os.O_WRONLY | os.O_CREAT | os.O_TRUNC), b"half")
            if fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    sys.addaudithook(hook)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    _fail_at(sys.argv[1], int(sys.argv[2]))
    publish.main(Plan.load(Path()).run_id)
    sys.exit(NO_SUCH_STEP)
