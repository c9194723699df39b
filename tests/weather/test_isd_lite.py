import gzip

import numpy as np
import pandas as pd
import pytest

from support import weather_files as files
from support.weather_files import isd_line, said, truth, weather_of
from wattworth.core.errors import InputError
from wattworth.weather.formats import isd_lite

START = pd.Timestamp("2023-03-01")


def layout_of(reports):
    lines = (isd_line(START + hour * files.HOUR, **values) for hour, values in reports.items())
    return isd_lite.from_text("\n".join(lines), "station")


def column(layout, name):
    return layout.table.numbers(layout.columns[name].index)


@pytest.mark.parametrize("hours", [(0, 3, 6, 9, 12, 15, 18, 21), (0, 1, 2, 4, 5, 8, 9, 12, 13, 16, 19, 21)])
def test_a_year_of_reports_is_in_utc_and_tenths(tmp_path, hours):
    weather = weather_of(tmp_path, gzip.compress(files.isd_lite(hours).encode(), 1))
    expected = truth(weather.signals.timeline.utc)
    assert (weather.signals.timeline.first_year, len(weather.signals.timeline)) == (2023, 8760)
    # An hour of error in the clock would give 0.5 K.
    assert np.abs(weather.need("temperature_degc") - expected.temperature).mean() < 0.15
    assert np.abs(weather.need("cloud_fraction") - expected.cloud).mean() < 0.04
    assert np.abs(weather.wind_near(10)[1][0] - expected.wind).mean() < 0.1
    assert not weather.has("pressure_pa")
    assert "NOAA" in said(weather, "credit")


def test_without_a_site_there_is_no_sun(tmp_path):
    with pytest.raises(InputError, match=r"site\.latitude_deg"):
        weather_of(tmp_path, files.isd_lite(), site=None).need("ghi_w_m2")


def test_every_code_of_the_sky():
    layout = layout_of({code: {"sky": code} for code in range(20)})
    # 10 gives no amount, so it lies between its neighbours.
    assert column(layout, "cloud_fraction").tolist() == [*range(9), 8, 6, 4, 4, 4, 7, 7, 7, 8, 8, 8]


def test_only_hours_with_no_report_nearby_are_missing():
    layout = layout_of({0: {"temperature": -30, "wind": 10}, 3: {"temperature": 0, "wind": 70}, 10: {"wind": 20}})
    nan = np.nan
    np.testing.assert_array_equal(column(layout, "temperature_degc"), [-3, -2, -1, 0, *[nan] * 6])
    np.testing.assert_array_equal(column(layout, "wind_m_s_at_10"), [1, 1, 7, 7, *[nan] * 5, 2])


def test_clear_skies_between_the_main_hours_do_not_bias_the_cloud():
    layout = layout_of({hour: {"sky": 8 if hour % 6 == 0 else 0 if hour % 6 == 2 else -9999} for hour in range(25)})
    assert set(column(layout, "cloud_fraction")) == {8}
    assert "every 6 hours" in str(layout.notes[-1])
    patchy = layout_of({hour: {"sky": 0 if hour % 4 else -9999} for hour in range(25)})
    assert (patchy.notes[-1].kind, "72% of the reports" in str(patchy.notes[-1])) == ("warning", True)


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ("2023 03 01 01   -12   -5", "twelve numbers"),
        (isd_line(START), "same hour"),
        (f"2023 02 30{isd_line(START)[10:]}", "not exist"),
    ],
)
def test_a_bad_line_is_named(last, words):
    with pytest.raises(InputError, match=f"station, line 3: .*{words}"):
        isd_lite.from_text(f"{isd_line(START)}\n\n{last}\n", "station")
