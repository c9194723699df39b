"""The series format that the manual shows is found, and reads its file, with nothing registered."""

import sys

import numpy as np
import pytest

from support.manual_pages import blocks_of
from support.saved_tables import saved
from support.studies_on_disk import CHECKOUT
from wattworth.core.calendar.timeline import Timeline
from wattworth.files import formats
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings


@pytest.fixture
def first_lines(tmp_path, monkeypatch):
    *_, sample, module = blocks_of(CHECKOUT / "docs/how-to/add-a-format.md")
    (tmp_path / "acme_meter.py").write_text(module.text)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    formats._readers.cache_clear()
    yield sample.text.splitlines()[:2]
    formats._readers.cache_clear()
    del sys.modules[f"{formats.__name__}.acme_meter"]


def test_one_module_adds_a_format(tmp_path, first_lines):
    halves = Timeline("Europe/Kyiv", 2023, 1, 30)
    ends = (halves.utc + np.timedelta64(30, "m")).astype(str)
    rows = (f"{end},{1500 if hour == 19 else 250},0" for end, hour in zip(ends, halves.hour, strict=True))
    year = Timeline("Europe/Kyiv", 2023)
    load = read_series(SeriesSettings(file=saved(tmp_path, "\n".join([*first_lines, *rows]))), "power", year, "load")
    np.testing.assert_allclose(load.values, np.where(year.hour == 19, 3, 0.5))
