"""Every name that a release's manual shows is still where that manual says."""

import inspect
from importlib import import_module
from pathlib import Path

import pytest

NAMES = sorted(
    {
        line
        for path in Path(__file__).parent.glob("*/imports.txt")
        for line in path.read_text(encoding="utf-8").splitlines()
        if line and not line.startswith("#")
    }
)


@pytest.mark.parametrize("line", NAMES)
def test_a_released_name_can_be_imported(line):
    module, _, dotted = line.partition(":")
    name, _, field = dotted.partition(".")
    found = getattr(import_module(module), name)
    # A field without a default is no attribute of its class.
    assert not field or hasattr(found, field) or field in inspect.signature(found).parameters


def test_the_slurm_profile_is_where_the_cluster_page_copies_it_from():
    from wattworth.pipeline.layout import bundle

    assert Path(f"{bundle()}/profiles/slurm/config.yaml").is_file()
