import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    """The folder of real third-party files, which are not part of the project."""
    if not os.environ.get("WATTWORTH_SAMPLES"):
        pytest.skip("WATTWORTH_SAMPLES is not set")
    return Path(os.environ["WATTWORTH_SAMPLES"])


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    from support.report_views import program

    with sync_playwright() as playwright:
        path = program("chromium", "chromium-browser", "google-chrome")
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def server(monkeypatch):
    from support.weather_service import weather_service

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with weather_service() as server:
        yield server
