import numpy as np
import pytest

from wattworth.core.charts import Axis, Line
from wattworth.core.errors import RefusedError
from wattworth.core.quantities import Number, Share
from wattworth.core.schedule import Horizon, Scheduled
from wattworth.core.storage import codec
from wattworth.core.text import say

parse = Scheduled(Number(0, 1000), money=True).parse
HORIZON = Horizon(2024, 3, "UAH", {"EUR": parse({"value": 40, "growth_rate": "50%"})})


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (4, [4, 4, 4, 4]),
        ({"2026": 3, "2012": 1}, [1, 1, 1, 3]),
        ({"value": 4, "growth_rate": 0.5}, [4, 4, 6, 9]),
        ({"value": 9, "growth_rate": 0.5, "base_year": 2026}, [4, 4, 6, 9]),
        ({"value": {"2020": 1, "2025": 2}, "scale": 3}, [3, 3, 6, 6]),
        ({"value": 0.1, "currency": "eur"}, [4, 4, 6, 9]),
        ({"value": {"2020": 0.1, "2025": 0.05}, "fixed_at": "start_year", "currency": "EUR"}, [4, 4, 6, 9]),
        ({"value": 2, "currency": "UAH"}, [2, 2, 2, 2]),
    ],
)
def test_each_form_over_the_years_0_to_3(written, expected):
    schedule = parse(written)
    assert HORIZON.over(schedule) == pytest.approx(expected)
    assert parse(schedule.dump()) == schedule


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ({"value": 1, "growth_rate": 8}, "Write 0.08 or 8%"),
        ({"value": 1, "growth": 0.1}, "Did you mean growth_rate"),
        ({"2024": 1, "scale": 2}, "Put the years under value"),
        ({"scale": 2}, "either a value or a file"),
        ({"24": 1}, "between 1900 and 2200"),
        ({}, "no values"),
        (True, "must be a number"),
        (float("nan"), "between 0 and 1000"),
        ("1,234", "Write 1234 or 1.234"),
        ("4.32 UAH", "with no unit"),
    ],
)
def test_a_wrong_schedule_says_what_to_write(written, words):
    with pytest.raises(RefusedError, match=words):
        parse(written)


@pytest.mark.parametrize("written", [0.1408, "14.08%", "14,08 %", "0,1408", " 0.1408 "])
def test_every_spelling_of_a_share_is_the_same_float(written):
    assert Share().parse(written) == 0.1408


def test_the_codec_gives_back_what_it_was_given(tmp_path):
    line = Line(say("{n} kW", n=np.float64(2)), np.arange(3.0), np.array([1, np.nan, 3]))
    times = np.array(["2023-01-01"], dtype="datetime64[s]")
    codec.save(tmp_path / "a", {Axis("x"): [line, None], 3: times})
    loaded = codec.load(tmp_path / "a")
    assert str(loaded[Axis("x")][0].label) == "2.0 kW" and loaded[3] == times
    np.testing.assert_array_equal(loaded[Axis("x")][0].y, line.y)
