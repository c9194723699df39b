import pytest

from support.running_app import Tab, served


@pytest.fixture
def address(tmp_path):
    with served(tmp_path / "study") as address:
        yield address


@pytest.fixture
def tab(tmp_path, address):
    return Tab(tmp_path / "study", address)
