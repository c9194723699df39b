import pytest

from wattworth.weather import stage
from wattworth.weather.place import compute
from wattworth.weather.settings import CalendarRequest, SiteSettings, WeatherSettings


def warnings_at(latitude, longitude, zone):
    site = SiteSettings(latitude_deg=latitude, longitude_deg=longitude, timezone=zone)
    return [str(note) for note in compute(CalendarRequest(site=site)).notes if note.kind == "warning"]


@pytest.mark.parametrize(
    "site",
    [
        (1.87, -157.4, "Pacific/Kiritimati"),
        (-13.8, -171.8, "Pacific/Apia"),
        (42.9, -8.5, "Europe/Madrid"),  # 1.6 hours from the sun
        (40.0, -14.9, "Europe/Kyiv"),  # 2.99 hours, and 3.99 in summer
        (-30.0, 105.1, "Australia/Sydney"),  # the same, with summer in January
    ],
)
def test_a_clock_within_three_hours_of_the_sun_passes(site):
    assert warnings_at(*site) == []


def test_a_far_clock_is_warned_of_with_the_zone_of_the_place():
    (warning,) = warnings_at(49.84, 24.03, "UTC-2")
    assert "site.timezone is UTC-2, which is 3.6 hours from the sun at longitude 24.0" in warning
    assert "Write Europe/Kyiv" in warning


def test_a_legal_clock_is_not_to_be_changed():
    (warning,) = warnings_at(39.7, 74.5, "Asia/Shanghai")
    assert "legal clock" in warning and "Write" not in warning


def test_the_longitude_may_come_from_the_weather_file():
    request = WeatherSettings(pvlib="723170TYA.CSV").request(SiteSettings(timezone="Europe/Kyiv"), None, 60)
    assert [note for note in stage.compute(request).notes if "7.3 hours" in str(note) and "New_York" in str(note)]
