"""The site and its source of weather, and the requests of the weather and calendar stages."""

import re
from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

from pydantic import PlainValidator

from wattworth.core.calendar.timeline import StepMinutes, typical_year
from wattworth.core.errors import Problem
from wattworth.core.quantities import Number, Seed, Whole, Year
from wattworth.core.settings import Role, Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import DateOrder, DecimalMark, SeriesSettings, Timezone, YearChoice, parse_timezone
from wattworth.files.tables.units import parse_unit
from wattworth.weather.quantities import BY_KEY, QUANTITIES
from wattworth.weather.typical import may_be_typical

SOLAR = "solar"
Provider: TypeAlias = Literal["open-meteo", "pvgis", "nasa-power"]
_FIRST_YEARS = {"open-meteo": 1940, "pvgis": 2005, "nasa-power": 2001}
_MOST_YEARS = 50


def _clock(written: object) -> str:
    return SOLAR if str(written).strip().lower() == SOLAR else parse_timezone(written)


class SiteSettings(Settings):
    """Where the equipment stands. A weather file's own site fills what is left out."""

    latitude_deg: Annotated[float, Number(-90, 90)] | None = setting(say("latitude"), None, role=Role.DOWNLOAD)
    """Degrees north of the equator; south is negative."""
    longitude_deg: Annotated[float, Number(-180, 180)] | None = setting(say("longitude"), None, role=Role.DOWNLOAD)
    """Degrees east of Greenwich; west is negative."""
    elevation_m: Annotated[float, Number(-450, 6000)] | None = setting(say("elevation"), None)
    """Height above the sea."""
    timezone: Timezone | None = setting(say("time zone"), None)
    """The local clock, such as Europe/Kyiv. By default, that of the coordinates."""

    def problems(self) -> Iterator[Problem]:
        """One coordinate is no place."""
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            missing = "latitude_deg" if self.latitude_deg is None else "longitude_deg"
            yield Problem("is missing.", "Give both coordinates.", missing)


class ColumnSettings(Settings):
    """A column of a weather table."""

    replaces_whole = True

    column: str = setting(say("column"))
    """Its name in the file's header."""
    unit: str | None = setting(say("unit"), None)
    """Its unit, such as W/m2, K, percent or km/h. Needed where the header has none."""


class WindColumnSettings(ColumnSettings):
    """A column of wind speeds."""

    height_m: Annotated[float, Number(1, 300)] = setting(say("measurement height"))
    """The height above the ground at which it was measured."""


class ColumnsSettings(Settings):
    """Which column holds what. These win over the columns that are recognised by name."""

    ghi: ColumnSettings | None = setting(say("Global irradiance"), None)
    """Global horizontal irradiance."""
    dni: ColumnSettings | None = setting(say("Direct irradiance"), None)
    """Direct normal irradiance."""
    dhi: ColumnSettings | None = setting(say("Diffuse irradiance"), None)
    """Diffuse horizontal irradiance."""
    cloud: ColumnSettings | None = setting(say("Cloud cover"), None)
    """Total cloud cover."""
    temperature: ColumnSettings | None = setting(say("Temperature"), None)
    """Air temperature."""
    pressure: ColumnSettings | None = setting(say("Air pressure"), None)
    """Air pressure at the site, not reduced to sea level."""
    wind: WindColumnSettings | None = setting(say("Wind speed"), None)
    """Wind speed."""
    second_wind: WindColumnSettings | None = setting(say("Wind speed at a second height"), None)
    """Wind speed at another height of the same mast, from which the shear is fitted."""

    def problems(self) -> Iterator[Problem]:
        """Each unit must fit its quantity, and a mast's two heights must differ."""
        for name, mapped in self.named().items():
            quantity = QUANTITIES[BY_KEY[name]]
            if mapped.unit is not None and not (
                (unit := parse_unit(mapped.unit)) and unit.measures(quantity.dimension)
            ):
                what = f"is {mapped.unit}, which is not a unit of {quantity.words}."
                yield Problem(what, f"Use one of: {', '.join(quantity.units)}.", f"{name}.unit")
        if self.second_wind and self.wind and self.second_wind.height_m == self.wind.height_m:
            yield Problem("is the height of wind too.", "Give each its own height.", "second_wind.height_m")

    def named(self) -> dict[str, ColumnSettings]:
        """The columns that are given, by their keys."""
        return {name: mapped for name, mapped in self if mapped is not None}


class WeatherSettings(Settings):
    """One source of weather, with its options."""

    sources = {
        "pvlib": (),
        "file": ("year", "last_year", "timezone", "label", "columns", "date_order", "decimal", "sheet", "scale_to"),
        "download": ("year", "last_year", "base_url", "api_key_variable", "scale_to"),
        "monthly": ("seed", "year_count"),
        "climate": ("seed", "year_count"),
    }

    pvlib: Literal["723170TYA.CSV", "703165TY.csv", "12839.tm2"] | None = setting(say("pvlib sample year"), None)
    """A typical year that pvlib ships: Greensboro, Sand Point or Miami."""
    file: DataFile | None = setting(say("file"), None)
    """A weather file of any known format, or a plain table."""
    download: Provider | None = setting(say("download service"), None)
    """A service from which the site's weather is fetched once, and then pinned."""
    monthly: DataFile | None = setting(say("monthly means"), None)
    """A table of twelve monthly means, from which a synthetic year is made."""
    climate: Literal["ukraine-2026"] | None = setting(say("built-in climate"), None)
    """Built-in monthly means of sun and temperature, from which a synthetic year is made for the site's coordinates."""
    year: YearChoice | None = setting(say("year"), None, role=Role.DOWNLOAD)
    """One year, or a file's `last_12_months`. By default, every whole year of a file, or PVGIS's typical year."""
    last_year: Year | None = setting(say("last year"), None, role=Role.DOWNLOAD)
    """With `year`, the last of several weather years, through which the project's years cycle."""
    timezone: Annotated[str, PlainValidator(_clock, json_schema_input_type=str)] | None = setting(
        say("time zone"), None
    )
    """The clock of the file's stamps, or `solar` for true solar time. It wins over the file's own."""
    label: Literal["start", "middle", "end"] | None = setting(say("time stamp position"), None)
    """Where in its interval a stamp lies. By default, what the format says, else the start."""
    columns: ColumnsSettings | None = setting(say("columns"), None)
    """Which column holds what, for headers that are not recognised."""
    date_order: DateOrder | None = setting(say("date order"), None)
    """`day_first` or `month_first`, for a file whose dates all read both ways."""
    decimal: DecimalMark | None = setting(say("decimal mark"), None)
    """`point` or `comma`, for a file whose numbers all read both ways, as 1,234 does."""
    sheet: str | None = setting(say("sheet"), None)
    """The sheet of a workbook that has several tables."""
    scale_to: DataFile | None = setting(say("monthly means to scale to"), None)
    """A table of monthly means to which irradiance is scaled. Irradiance from cloud cover needs it most."""
    seed: Seed = setting(say("random seed"), 0)
    """Picks one of the synthetic years that meet the same means."""
    year_count: Annotated[int, Whole(1, _MOST_YEARS)] = setting(say("synthetic years"), 1)
    """How many synthetic years to make. Each meets the means, with its own spells of dull and calm days."""
    base_url: str | None = setting(say("service address"), None)
    """The service's address up to its path, for a mirror or a paid plan. By default, the public one."""
    api_key_variable: str | None = setting(say("variable with the API key"), None)
    """The environment variable that holds a key of Open-Meteo's Professional plan or above. The key is never stored."""

    def problems(self) -> Iterator[Problem]:
        """There must be a source, and its years must be ones that it can have."""
        if all(getattr(self, source) is None for source in self.sources):
            yield Problem("names no source.", f"Give one of: {', '.join(self.sources)}.")
        if self.year == "each":
            yield Problem("is each, which is only for a series.", "Leave it out to use every whole year.", "year")
        if self.last_year is not None and not 0 < len(self.years) <= _MOST_YEARS:
            what = f"is {self.last_year}, but it must lie from year to {_MOST_YEARS - 1} years after it."
            yield Problem(what, "Give the first of the years as year.", "last_year")
        if self.download:
            yield from self._download_problems(self.download)

    @property
    def years(self) -> range:
        """The years that are named by number. There may be none."""
        return range(self.year, (self.last_year or self.year) + 1) if isinstance(self.year, int) else range(0)

    def _download_problems(self, provider: Provider) -> Iterator[Problem]:
        if self.year is None and provider != "pvgis":
            yield Problem(f"is missing, and {provider} has no typical year.", "Write one such as year: 2013.", "year")
        if self.year == "last_12_months":
            yield Problem("is last_12_months, but a download needs a number.", "Write one such as 2013.", "year")
        if self.years and self.years[0] < (first := _FIRST_YEARS[provider]):
            yield Problem(f"is {self.year}, but {provider} begins in {first}.", f"Write {first} or later.", "year")
        if self.base_url is not None and not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", self.base_url):
            fix = "Write http:// or https:// and the host, with no password or query."
            yield Problem("is not a plain web address.", fix, "base_url")
        if self.api_key_variable is not None and provider != "open-meteo":
            yield Problem(f"is not read, since {provider} needs no key.", "Remove it.", "api_key_variable")
        elif self.api_key_variable is not None and not re.fullmatch(r"[A-Z_][A-Z0-9_]*", self.api_key_variable):
            fix = "Put the key in a variable such as OPEN_METEO_KEY, and write that name here."
            yield Problem("must be the name of an environment variable, in capitals.", fix, "api_key_variable")

    def from_pin(self, file: DataFile) -> "WeatherSettings":
        """This download as the settings that read its pinned file."""
        return WeatherSettings(file=file, year=self.year, last_year=self.last_year, scale_to=self.scale_to)

    def request(self, site: SiteSettings | None, start_year: int | None, step_minutes: StepMinutes) -> "WeatherRequest":
        """What the weather stage reads. Dated weather does not depend on `start_year`, so it is left out."""
        typical = not self.years and (self.file is None or may_be_typical(self.file))
        laid_on = typical_year(start_year) if typical else None
        return WeatherRequest(source=self, site=site or SiteSettings(), typical_year=laid_on, step_minutes=step_minutes)


class WeatherRequest(Settings):
    """What the weather stage reads."""

    source: WeatherSettings
    """Where the weather comes from. A download is first replaced by its pinned file."""
    site: SiteSettings = SiteSettings()
    """What the scenario says of the site."""
    typical_year: Year | None = None
    """The year on which weather without a year of its own is laid."""
    step_minutes: StepMinutes = 60
    """The length of a step."""


class CalendarRequest(Settings):
    """What the calendar stage reads, in a scenario without weather."""

    site: SiteSettings | None = None
    """What the scenario says of the site."""
    series: SeriesSettings | None = None
    """The load or generation file whose years are taken."""
    key: str = ""
    """The dotted key of `series`, for messages."""
    year: Year | None = None
    """The first project year, where there is no series or each project year takes its own from it."""
    step_minutes: StepMinutes = 60
    """The length of a step."""
