import shutil
import sys
from itertools import count

import pytest

from support.recorded_studies import contents, on
from support.studies_on_disk import write_study
from wattworth.core.errors import InputError
from wattworth.pipeline.history.draft_folder import DRAFT, drafting
from wattworth.pipeline.planning.preparation import BusyError

FILES = {"config/scenarios/a.yaml": b"a", "data/b.csv": b"b", "Snakefile": b"c"}


def fill(target):
    with drafting(target) as draft:
        write_study(draft, FILES)


def states_during(action, target, folder):
    """What a kill would leave before or after each change to the disk."""
    changes, numbers, states = {"mkdir", "rename", "unlink", "rmdir", "open"}, count(), []

    def look(_frame, event, function):
        if event in ("c_call", "c_return") and function.__name__ in changes and target.exists():
            state = sorted(target.rglob("*")), contents(target)
            if not states or state != states[-1][1]:
                states.append((shutil.copytree(target, folder / str(next(numbers))), state))

    sys.setprofile(look)
    try:
        action(target)
    finally:
        sys.setprofile(None)
    return [copy for copy, _ in states]


@pytest.fixture
def killed(tmp_path):
    """Each state in which the draft is there."""
    return [state for state in states_during(fill, tmp_path / "new", tmp_path / "first") if (state / DRAFT).exists()]


def half_moved(states):
    return next(state for state in states if (state / "data").exists())


def test_no_kill_blocks_the_next_try_nor_leaves_half_a_study_to_run(killed, tmp_path):
    again = states_during(fill, shutil.copytree(half_moved(killed), tmp_path / "again"), tmp_path / "second")
    assert len(killed) > 10 and len(again) > len(killed)
    for state in (*killed, *again):
        assert not (state / "config").exists() or contents(state).items() >= FILES.items()
        # Once all is in place, the folder holds a whole study like any other.
        if not (state / "config").exists() or (state / DRAFT / "moving.json").exists():
            fill(state)
            assert contents(state) == FILES and not (state / DRAFT).exists()


@pytest.mark.parametrize("name", ["data/b.csv", "data/mine.csv", "mine.txt", f"{DRAFT}/mine.txt"])
def test_what_the_user_has_since_changed_or_added_stops_it(killed, name):
    target = write_study(half_moved(killed), {name: "mine"})
    before = contents(target)
    with pytest.raises(InputError, match="exists already"):
        fill(target)
    assert contents(target) == before


def test_a_restore_that_is_still_at_work_keeps_its_draft(tmp_path):
    with drafting(tmp_path) as draft:
        write_study(draft, FILES)
        with pytest.raises(BusyError):
            fill(tmp_path)
    assert contents(tmp_path) == FILES


def test_the_draft_of_an_earlier_release_is_neither_removed_nor_in_the_way(study, tmp_path):
    target = write_study(tmp_path / "old", {".restoring/data/notes.txt": "perhaps mine"})
    on(study, "restore", "latest", target)
    assert (target / ".restoring/data/notes.txt").exists() and "All is intact" in on(target, "verify")
