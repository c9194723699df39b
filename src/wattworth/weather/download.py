"""Weather that is fetched once from a provider and then pinned, so that a rerun needs no network."""

import json
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeAlias

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.weather.settings import SiteSettings, WeatherSettings

_OPEN_METEO_VARIABLES = (
    "shortwave_radiation,direct_normal_irradiance,diffuse_radiation,"
    "temperature_2m,cloud_cover,surface_pressure,wind_speed_10m,wind_speed_100m"
)
_POWER_PARAMETERS = "ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DNI,ALLSKY_SFC_SW_DIFF,T2M,CLOUD_AMT,WS10M,WS50M"
PAID_OPEN_METEO_URL = "https://customer-archive-api.open-meteo.com"
_MOST_BYTES = 200_000_000
_OFFLINE_FIX = "Run again later, or save the weather yourself and name it as weather.file."
_KEY_FIX = (
    "Open-Meteo's archive takes only a key of its Professional or Enterprise plan. Check the key and its plan, "
    "or use download: pvgis or nasa-power. For non-commercial use, remove weather.api_key_variable."
)

Query: TypeAlias = tuple[str, Mapping[str, str | int | float]]
"""A path under the base address, and its parameters."""


@dataclass(frozen=True)
class Service:
    """A provider of hourly weather."""

    title: str
    base_url: str
    queries: Callable[[float, float, range], list[Query]]
    """The requests for a latitude, a longitude and years. No years means a typical year."""
    limit_passes: Callable[[str], bool] = lambda reason: True
    """Whether a rate limit with this reason is soon lifted."""


def _open_meteo(latitude: float, longitude: float, years: range) -> list[Query]:
    # A day on each side fills the local year, and gives the last hour its radiation.
    start = max(f"{years[0] - 1}-12-31", "1940-01-01")
    period = {"start_date": start, "end_date": f"{years[-1] + 1}-01-01", "timezone": "GMT"}
    # The default model changes in 2017, which would put a step into a long record.
    content = {"hourly": _OPEN_METEO_VARIABLES, "wind_speed_unit": "ms", "models": "era5"}
    return [("/v1/archive", {"latitude": latitude, "longitude": longitude, **period, **content})]


def _pvgis(latitude: float, longitude: float, years: range) -> list[Query]:
    place: dict[str, str | float] = {"lat": latitude, "lon": longitude, "outputformat": "json"}
    if not years:
        return [("/api/v5_3/tmy", place)]
    flat = {"startyear": years[0], "endyear": years[-1], "angle": 0, "components": 1}
    return [("/api/v5_3/seriescalc", {**place, **flat})]


def _nasa_power(latitude: float, longitude: float, years: range) -> list[Query]:
    place = {"latitude": latitude, "longitude": longitude}
    content = {"parameters": _POWER_PARAMETERS, "community": "RE", "time-standard": "UTC", "format": "JSON"}
    # Long JSON requests are refused, so each year is asked for alone.
    periods = ({"start": f"{year}0101", "end": f"{year}1231"} for year in years)
    return [("/api/temporal/hourly/point", {**place, **period, **content}) for period in periods]


def _is_brief_limit(reason: str) -> bool:
    return "minutely" in reason.lower() or "concurrent" in reason.lower()


SERVICES = {
    "open-meteo": Service("Open-Meteo", "https://archive-api.open-meteo.com", _open_meteo, _is_brief_limit),
    "pvgis": Service("PVGIS 5.3", "https://re.jrc.ec.europa.eu", _pvgis),
    "nasa-power": Service("NASA POWER", "https://power.larc.nasa.gov", _nasa_power),
}


def error_text(body: bytes) -> str:
    """The provider's own words from an error body, which may not be JSON."""
    text = body.decode(errors="replace")
    try:
        answer = json.loads(text)
        said = answer.get("reason") or answer.get("message") or answer.get("messages") or answer.get("detail") or text
    except (ValueError, AttributeError):
        said = text
    return " ".join((" ".join(map(str, said)) if isinstance(said, list) else str(said)).split())[:400]


_RETRIED = frozenset({500, 502, 503, 504, 529})


@dataclass(frozen=True)
class Patience:
    """How long one request may take, and the pause before each retry. The pauses outlast a limit per minute."""

    timeout_s: float = 60
    pauses_s: tuple[float, ...] = (2, 10, 50)


class _PassingError(Exception):
    """A failure that another try may not meet."""


def pinned(
    settings: WeatherSettings, site: SiteSettings | None, folder: Path, patience: Patience | None = None
) -> Path:
    """The one file in `folder` that holds this download. It is fetched only if it is absent.

    Raises InputError, with keys counted from the scenario's top, if the site has no coordinates or the fetch fails.
    """
    if site is None or site.latitude_deg is None or site.longitude_deg is None:
        what = "needs the site's coordinates."
        raise InputError(Problem(what, "Give site.latitude_deg and site.longitude_deg.", "weather.download"))
    latitude, longitude = round(site.latitude_deg, 4) + 0.0, round(site.longitude_deg, 4) + 0.0
    years = settings.years
    period = "-".join(map(str, sorted({years[0], years[-1]}))) if years else "typical"
    path = folder / f"{settings.download}_{latitude:.4f}_{longitude:.4f}_{period}.json"
    if not path.is_file():
        service = SERVICES[str(settings.download)]
        queries = service.queries(latitude, longitude, years)
        answers = [_fetch(service, query, settings, patience or Patience()) for query in queries]
        accessed = datetime.now(UTC).date().isoformat()
        pin = {"pinned_download": service.title, "accessed": accessed, "queries": queries, "answers": answers}
        _keep_if_sound(json.dumps(pin, separators=(",", ":")), path, settings, site)
    return path


def _keep_if_sound(content: str, path: Path, settings: WeatherSettings, site: SiteSettings) -> None:
    """A pin is never fetched again, so one that the weather stage would refuse must not be kept."""
    from wattworth.weather.record import Weather
    from wattworth.weather.stage import compute

    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(content, encoding="utf-8")
        source = WeatherSettings(
            file=DataFile.at(draft, "the answer"), year=settings.year, last_year=settings.last_year
        )
        weather = Weather(compute(source.request(site, None, 60)))
        weather.need("ghi_w_m2")
        weather.need("temperature_degc")
        draft.replace(path)
    except InputError as error:
        what = f"got an answer from {settings.download} that cannot be used. {error.problems[0].what}"
        raise InputError(Problem(what, "Choose an earlier year, or another provider.", "weather.download")) from error
    finally:
        draft.unlink(missing_ok=True)


def _api_key(settings: WeatherSettings) -> str:
    variable = settings.api_key_variable
    if variable and not os.environ.get(variable):
        what = f"names {variable}, which is not set."
        raise InputError(Problem(what, "Set that environment variable to your key.", "weather.api_key_variable"))
    return os.environ[variable] if variable else ""


def _fetch(service: Service, query: Query, settings: WeatherSettings, patience: Patience) -> Any:
    key = _api_key(settings)
    url = (settings.base_url or (PAID_OPEN_METEO_URL if key else service.base_url)).rstrip("/") + query[0]
    failure = ""
    for pause in (0, *patience.pauses_s):
        time.sleep(pause)
        try:
            status, body = _get(url, {**query[1], **({"apikey": key} if key else {})}, patience.timeout_s)
            shown = body.replace(key.encode(), b"***") if key and status != 200 else body
            return _answer(service, status, shown, keyed=bool(key))
        except _PassingError as error:
            failure = str(error)
    what = f"got no weather from {service.title} in {len(patience.pauses_s) + 1} tries: {failure}"
    plain = say(
        "{service} did not answer. Reload this page to try again, or choose other weather.", service=service.title
    )
    raise InputError(Problem(what, _OFFLINE_FIX, "weather.download", plain=plain))


def _get(url: str, parameters: dict[str, Any], timeout_s: float) -> tuple[int, bytes]:
    import requests

    deadline = time.monotonic() + timeout_s
    body = bytearray()
    try:
        with requests.get(url, parameters, timeout=timeout_s, stream=True) as response:
            for piece in response.iter_content(16_384):
                body += piece
                if time.monotonic() > deadline or len(body) > _MOST_BYTES:
                    raise _PassingError(f"its answer did not end within {timeout_s:g} seconds.")
            return response.status_code, bytes(body)
    # The library's own messages hold the whole address, and so the key.
    except requests.Timeout:
        raise _PassingError(f"it did not answer within {timeout_s:g} seconds.") from None
    except requests.exceptions.ChunkedEncodingError:
        raise _PassingError("its answer was cut short.") from None
    except requests.RequestException as error:
        raise _PassingError(f"the connection to {url} failed ({type(error).__name__}).") from None


def _answer(service: Service, status: int, body: bytes, keyed: bool) -> Any:
    if status == 200:
        try:
            return json.loads(body)
        except ValueError:
            raise _PassingError("its answer was cut short, or is not JSON.") from None
    said = f"HTTP {status}: {error_text(body)}"
    if status in _RETRIED or (status == 429 and service.limit_passes(said)):
        raise _PassingError(said)
    what = f"was refused by {service.title} with {said}"
    raise InputError(Problem(what, _refusal_fix(status, said, keyed), "weather.download"))


def _refusal_fix(status: int, said: str, keyed: bool) -> str:
    if status == 429:
        return _OFFLINE_FIX
    # Open-Meteo answers 403 to a key of its Standard plan, and 400 to one that it does not know.
    if keyed and (status == 403 or "api key" in said.lower()):
        return _KEY_FIX
    if status in (401, 403):
        return "Check weather.base_url and whether that service needs a key, or use another provider."
    return "Check the site's coordinates and weather.year, or use another provider."
