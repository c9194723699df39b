import shutil

import pytest

from support.recorded_studies import DEARER, QUARTER, run
from support.studies_on_disk import write_study


@pytest.fixture(scope="session")
def two_quarters(tmp_path_factory):
    """A study that was run, given a new price file and run again, with the two ids."""
    root = write_study(tmp_path_factory.mktemp("quarters"), QUARTER | {"config/parts/spare.yaml": "years: 5\n"})
    first = run(root)
    return root, first, run(write_study(root, DEARER))


@pytest.fixture
def study(two_quarters, tmp_path):
    return shutil.copytree(two_quarters[0], tmp_path / "моя тека")


@pytest.fixture
def ids(two_quarters):
    return two_quarters[1:]
