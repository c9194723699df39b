import errno
import importlib.util
import os
import subprocess
import sys
import time

import pytest
from filelock import FileLock

TIMEOUT = "wattworth.dispatch.kernels.compilation._LOCK_TIMEOUT_S"
SOURCE = """
from wattworth.dispatch.kernels.compilation import compiled, inlined

@inlined
def rule(x):
    return x + {step}

@compiled
def kernel(x):
    return rule(x)
"""


def write(folder, step):
    path = folder / "toy.py"
    path.write_text(SOURCE.format(step=step))
    os.utime(path, (1e9, 1e9))
    return path


def load(path, monkeypatch):
    module = importlib.util.module_from_spec(importlib.util.spec_from_file_location("toy", path))
    monkeypatch.setitem(sys.modules, "toy", module)
    exec(compile(path.read_text(), str(path), "exec"), vars(module))
    return module.kernel


@pytest.fixture(autouse=True)
def no_configured_cache(monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", "")


def test_an_edit_to_a_called_function_shows_though_date_and_size_are_the_same(tmp_path, monkeypatch):
    assert load(write(tmp_path, 1), monkeypatch)(1.0) == 2
    assert load(write(tmp_path, 2), monkeypatch)(1.0) == 3


def test_the_cache_moves_to_the_users_folder_when_the_install_cannot_take_it(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("A file, where the folder would go.")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    assert load(write(tmp_path, 1), monkeypatch)(1.0) == 2
    (cached,) = (tmp_path / "user").rglob("*.nbc")
    written = cached.stat().st_ino
    assert load(tmp_path / "toy.py", monkeypatch)(1.0) == 2
    assert cached.stat().st_ino == written


def test_it_still_runs_with_nowhere_to_write(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("A file, where the folder would go.")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "__pycache__"))
    assert load(write(tmp_path, 1), monkeypatch)(1.0) == 2


def test_a_damaged_cache_is_compiled_again(tmp_path, monkeypatch):
    load(write(tmp_path, 1), monkeypatch)(1.0)
    (cached,) = tmp_path.rglob("*.nbc")
    cached.write_bytes(cached.read_bytes()[:100])
    assert load(tmp_path / "toy.py", monkeypatch)(1.0) == 2
    assert all(path.stat().st_size > 100 for path in tmp_path.rglob("*.nbc"))


def refuse_flock(monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", flock)


def loads_from_the_cache_at_once(path, monkeypatch):
    monkeypatch.setattr(TIMEOUT, 20)
    started = time.monotonic()
    assert load(path, monkeypatch)(1.0) == 2
    return time.monotonic() - started < 20 and any(path.parent.rglob("*.nbc"))


def test_a_suspended_holder_of_the_lock_delays_one_job_only(tmp_path, monkeypatch):
    load(write(tmp_path, 1), monkeypatch)(1.0)
    monkeypatch.setattr(TIMEOUT, 0.05)
    with FileLock(next(tmp_path.glob("__pycache__/kernel-*")) / "lock"):
        assert load(tmp_path / "toy.py", monkeypatch)(1.0) == 2
        assert loads_from_the_cache_at_once(tmp_path / "toy.py", monkeypatch)


@pytest.mark.filterwarnings("ignore:flock not supported")
def test_without_flock_a_lock_left_on_another_node_delays_one_job_only(tmp_path, monkeypatch):
    refuse_flock(monkeypatch, errno.ENOSYS)  # Lustre, mounted without it
    load(write(tmp_path, 1), monkeypatch)(1.0)
    (next(tmp_path.glob("__pycache__/kernel-*")) / "lock").write_text("4242\nanother-node\n")
    monkeypatch.setattr(TIMEOUT, 0.05)
    assert load(tmp_path / "toy.py", monkeypatch)(1.0) == 2
    assert loads_from_the_cache_at_once(tmp_path / "toy.py", monkeypatch)


def test_a_file_system_that_refuses_locks_is_not_waited_on(tmp_path, monkeypatch):
    refuse_flock(monkeypatch, errno.ENOLCK)  # NFS without its lock daemon
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    monkeypatch.setattr(TIMEOUT, 20)
    started = time.monotonic()
    assert load(write(tmp_path, 1), monkeypatch)(1.0) == 2
    assert time.monotonic() - started < 20


@pytest.mark.slow
def test_of_two_jobs_at_once_one_compiles_and_the_other_loads(tmp_path):
    write(tmp_path, 1)
    command = [sys.executable, "-c", "import toy; assert toy.kernel(1.0) == 2"]
    environment = {**os.environ, "NUMBA_DEBUG_CACHE": "1", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    jobs = [subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) for _ in "ab"]
    printed = "".join(job.communicate()[0] for job in jobs)
    assert [job.returncode for job in jobs] == [0, 0]
    assert (printed.count("data saved"), printed.count("data loaded")) == (1, 1)


def test_planning_does_not_load_numba():
    check = "import sys, wattworth.models.prosumer, wattworth.dispatch.strategies; assert 'numba' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
