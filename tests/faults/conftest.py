import shutil

import pytest

from support.faulty_runs import AFTER, BEFORE, Trial
from support.studies_on_disk import published, wattworth, write_study


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The study before and after an edit, each run once from nothing."""
    studies = [write_study(tmp_path_factory.mktemp("clean"), files) for files in (BEFORE, BEFORE | AFTER)]
    for root in studies:
        wattworth("run", root)
    return studies


@pytest.fixture
def trial(clean, tmp_path):
    """A finished study that has just been edited."""
    root = write_study(shutil.copytree(clean[0], tmp_path / "study"), AFTER)
    trial = Trial(root, *map(published, clean))
    yield trial
    trial.stop_all()
