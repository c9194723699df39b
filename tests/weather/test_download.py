from datetime import UTC, datetime
from pathlib import Path

import pytest
from pydantic import ValidationError
from ruamel.yaml import YAML

import wattworth
from support import weather_files as files
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.weather.download import Patience, pinned
from wattworth.weather.record import Weather
from wattworth.weather.settings import SiteSettings, WeatherSettings
from wattworth.weather.stage import compute

SITE = SiteSettings(**files.SITE)
HASTY = Patience(timeout_s=20, pauses_s=(0, 0))
PROVIDERS = ["open-meteo", "pvgis", "nasa-power"]
REFUSALS = {
    "open-meteo": (400, {"error": True, "reason": "Latitude must be in range"}),
    "pvgis": (400, {"message": "Latitude must be in range", "status": 400}),
    "nasa-power": (422, {"header": "The request failed", "messages": ["Latitude must be in range"]}),
}


def settings_for(server, provider, **options):
    return WeatherSettings(
        download=provider, base_url=f"http://127.0.0.1:{server.server_port}", **{"year": 2013} | options
    )


def weather_from(settings, pin):
    return Weather(compute(settings.from_pin(DataFile.at(pin)).request(SITE, 2025, 60)))


def failure(server, provider, folder, script, patience=HASTY, **options):
    server.script[:] = script
    with pytest.raises(InputError) as error:
        pinned(settings_for(server, provider, **options), SITE, folder, patience)
    assert not list(folder.iterdir())
    return str(error.value)


@pytest.mark.parametrize(
    ("provider", "asks", "credit"),
    [
        ("open-meteo", {"start_date": "2012-12-31", "end_date": "2014-01-01", "models": "era5"}, "open-meteo.com"),
        ("pvgis", {"lat": "49.84", "startyear": "2013", "angle": "0", "components": "1"}, "European Union"),
        ("nasa-power", {"start": "20130101", "end": "20131231", "time-standard": "UTC", "community": "RE"}, "v2.5.9"),
    ],
)
def test_a_year_is_fetched_once_and_credited(server, tmp_path, provider, asks, credit):
    settings = settings_for(server, provider)
    pin = pinned(settings, SITE, tmp_path, HASTY)
    elsewhere = settings.model_copy(update={"base_url": f"{settings.base_url}/mirror"})
    assert pinned(elsewhere, SITE, tmp_path, HASTY) == pin
    [(_, query)] = server.asked
    assert asks.items() <= query.items()
    weather = weather_from(settings, pin)
    timeline = weather.signals.timeline
    assert (timeline.first_year, timeline.year_count) == (2013, 1)
    assert weather.need("dni_w_m2").sum() == pytest.approx(files.truth(weather.sun_times).dni.sum(), rel=0.02)
    assert credit in files.said(weather, "credit")
    assert str(datetime.now(UTC).year) in files.said(weather, "credit")


def test_pvgis_without_a_year_gives_its_typical_one(server, tmp_path):
    settings = settings_for(server, "pvgis", year=None)
    weather = weather_from(settings, pinned(settings, SITE, tmp_path, HASTY))
    assert server.asked[0][0] == "/api/v5_3/tmy"
    assert weather.signals.timeline.first_year == 2025


def test_power_is_asked_one_year_at_a_time(server, tmp_path):
    settings = settings_for(server, "nasa-power", last_year=2014)
    weather = weather_from(settings, pinned(settings, SITE, tmp_path, HASTY))
    assert [query["start"] for _, query in server.asked] == ["20130101", "20140101"]
    assert weather.signals.timeline.year_count == 2


@pytest.mark.parametrize("provider", PROVIDERS)
def test_a_bad_request_passes_on_the_reason_and_is_not_retried(server, tmp_path, provider):
    assert "Latitude must be in range" in failure(server, provider, tmp_path, [REFUSALS[provider]])
    assert len(server.asked) == 1


@pytest.mark.parametrize("provider", PROVIDERS)
@pytest.mark.parametrize(
    ("act", "words"),
    [
        ((429, {"reason": "Minutely API request limit exceeded."}), "Minutely API"),
        ((503, "<html>Service Unavailable</html>"), "Service Unavailable"),
        ("cut", "cut short"),
        ("broken", "cut short"),
    ],
)
def test_retries_are_bounded(server, tmp_path, provider, act, words):
    assert words in failure(server, provider, tmp_path, [act] * 3)
    assert len(server.asked) == 3


@pytest.mark.parametrize("provider", PROVIDERS)
def test_a_silent_service_times_out(server, tmp_path, provider):
    assert "within 0.05 seconds" in failure(server, provider, tmp_path, ["hang"] * 2, Patience(0.05, (0,)))


def test_a_passing_fault_is_outlasted(server, tmp_path):
    server.script[:] = [(529, "Site is overloaded"), "cut"]
    assert pinned(settings_for(server, "pvgis"), SITE, tmp_path, HASTY).is_file()
    assert len(server.asked) == 3


def test_a_daily_limit_is_not_retried(server, tmp_path):
    limit = (429, {"error": True, "reason": "Daily API request limit exceeded."})
    assert "Daily API" in failure(server, "open-meteo", tmp_path, [limit])
    assert len(server.asked) == 1


@pytest.mark.parametrize("body", [{}, [1], {"hourly": {"time": []}}, "a part of the year"])
def test_an_answer_without_the_year_is_not_pinned(server, tmp_path, body):
    body = files.open_meteo_json("2013-01-01", "2013-03-01") if isinstance(body, str) else body
    assert "cannot be used" in failure(server, "open-meteo", tmp_path, [(200, body)])


def test_a_key_is_sent_but_never_stored_or_shown(server, tmp_path, monkeypatch):
    monkeypatch.setenv("MADE_UP_KEY", "sesame")
    refusal = (400, {"reason": "The key sesame is not valid"})
    assert "sesame" not in failure(server, "open-meteo", tmp_path, [refusal], api_key_variable="MADE_UP_KEY")
    pin = pinned(settings_for(server, "open-meteo", api_key_variable="MADE_UP_KEY"), SITE, tmp_path, HASTY)
    assert server.asked[-1][1]["apikey"] == "sesame"
    assert "sesame" not in pin.name + pin.read_text()


# The statuses and reasons are those of ApiKeyManagerError in Open-Meteo's server.
@pytest.mark.parametrize(
    ("status", "reason", "variable", "fix"),
    [
        (403, "This API endpoint requires the API Professional or Enterprise plan", "MADE_UP_KEY", "only a key of its"),
        (400, "The supplied API key is invalid.", "MADE_UP_KEY", "Professional or Enterprise plan. Check the key"),
        (401, "API key required. Please add &apikey= to the URL.", None, "whether that service needs a key"),
        (400, "Latitude must be in range", "MADE_UP_KEY", "Check the site's coordinates"),
    ],
)
def test_a_refusal_has_the_fix_for_its_cause(server, tmp_path, monkeypatch, status, reason, variable, fix):
    monkeypatch.setenv("MADE_UP_KEY", "sesame")
    refusal = (status, {"error": True, "reason": reason})
    said = failure(server, "open-meteo", tmp_path, [refusal], api_key_variable=variable)
    assert reason in said and fix in said
    assert len(server.asked) == 1


def test_a_download_needs_coordinates(server, tmp_path):
    with pytest.raises(InputError, match=r"site\.latitude_deg"):
        pinned(settings_for(server, "pvgis"), SiteSettings(timezone="UTC"), tmp_path, HASTY)
    assert not server.asked


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ({"download": "open-meteo"}, "no typical year"),
        ({"download": "pvgis", "year": 1999}, "begins in 2005"),
        ({"download": "pvgis", "year": 2013, "last_year": 2012}, "last_year is 2012"),
        ({"download": "pvgis", "base_url": "127.0.0.1"}, "web address"),
        ({"download": "pvgis", "seed": 3}, "beside monthly"),
        ({}, "names no source"),
    ],
)
def test_settings_that_cannot_work_are_refused(written, words):
    with pytest.raises(ValidationError, match=words):
        WeatherSettings(**written)


def test_the_shipped_part_downloads_lviv_2013_once(server, tmp_path):
    part = YAML(typ="safe").load(Path(__file__).parents[2] / "config/parts/lviv-2013.yaml")
    part["weather"]["base_url"] = f"http://127.0.0.1:{server.server_port}"
    first, again = (wattworth.appraise(part, study=tmp_path).metrics["ghi_kwh_m2"] for _ in range(2))
    assert first == again == pytest.approx(files.truth(files.stamps("2013-01-01 00:30", "2014")).ghi.sum() / 1000)
    assert len(server.asked) == 1
    assert (tmp_path / "data/downloads/open-meteo_49.8400_24.0300_2013.json").is_file()
