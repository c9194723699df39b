"""Where the weather is, the local clock there, and the calendar stage of a scenario that has no weather."""

import math
from dataclasses import dataclass

from wattworth.core.calendar.timeline import DEFAULT_YEAR, Signals, Timeline, zone_name
from wattworth.core.calendar.zones import standard_offset_hours, zone_names
from wattworth.core.errors import InputError, Problem
from wattworth.core.text import Note, say
from wattworth.weather.settings import CalendarRequest, SiteSettings

_EARTH_RADIUS_KM = 6371
FURTHEST_KM = 200
_FURTHEST_FROM_SUN_HOURS = 3
NO_PLACE = Problem(
    "needs coordinates, since the weather gives none.", "Give site.latitude_deg and site.longitude_deg.", "site"
)


@dataclass(frozen=True)
class Place:
    """A point on the earth."""

    latitude_deg: float
    longitude_deg: float
    elevation_m: float | None = None

    def __str__(self) -> str:
        north, east = "NS"[self.latitude_deg < 0], "EW"[self.longitude_deg < 0]
        return f"{abs(self.latitude_deg):.2f}°{north} {abs(self.longitude_deg):.2f}°{east}"

    def km_from(self, other: "Place") -> float:
        """The distance over the surface, by the haversine formula."""
        here, there = math.radians(self.latitude_deg), math.radians(other.latitude_deg)
        across = math.radians(other.longitude_deg - self.longitude_deg)
        haversine = math.sin((there - here) / 2) ** 2 + math.cos(here) * math.cos(there) * math.sin(across / 2) ** 2
        return 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))


def place_of(site: SiteSettings, stated: Place | None = None, file_name: str = "") -> Place | None:
    """The scenario's site, with what it leaves out taken from the place that a file states."""
    elevation = stated.elevation_m if stated and site.elevation_m is None else site.elevation_m
    if site.latitude_deg is None or site.longitude_deg is None:
        return Place(stated.latitude_deg, stated.longitude_deg, elevation) if stated else None
    place = Place(site.latitude_deg, site.longitude_deg, elevation)
    check_near(place, stated, file_name, "write weather: {download: pvgis}, or in Ukraine {climate: ukraine-2026}")
    return place


def check_near(site: Place | None, stated: Place | None, file_name: str, other_fix: str) -> None:
    """Refuse a file whose weather is of somewhere else."""
    if site and stated and (km := site.km_from(stated)) > FURTHEST_KM:
        what = f"The weather is for {stated}, which is {km:,.0f} km from the site at {site}."
        fix = f"{swap_hint(site, stated)}Use weather from within {FURTHEST_KM} km, or {other_fix}."
        raise InputError(Problem(what, fix, place=file_name))


def swap_hint(site: Place, stated: Place) -> str:
    """The start of a fix, if the site would be far nearer with its coordinates the other way round."""
    is_nearer = Place(site.longitude_deg, site.latitude_deg).km_from(stated) < site.km_from(stated) / 2
    return "Are site.latitude_deg and site.longitude_deg swapped? " * is_nearer


def local_clock(site: SiteSettings, place: Place | None) -> tuple[str, tuple[Note, ...]]:
    """The site's time zone, with how it was found, or with any doubt of the one that the scenario gives."""
    if site.timezone:
        return site.timezone, _far_from_the_sun(site.timezone, place) if place else ()
    if place is None:
        return "UTC", (Note("warning", say("The site has no time zone or coordinates, so its clock is UTC.")),)
    zone = _zones_at(place)[0]
    return zone, (Note("guess", say("The local clock is {zone}, from the coordinates.", zone=zone_name(zone))),)


def _zones_at(place: Place) -> list[str]:
    """The zones in use there, the likeliest first, or else that of its meridian. The map may be newer than tzdata."""
    from tzfpy import get_tz, get_tzs

    point = place.longitude_deg, place.latitude_deg
    known = [zone for zone in (get_tz(*point), *get_tzs(*point)) if zone in zone_names()]
    return known or [f"Etc/GMT{-round(place.longitude_deg / 15):+d}"]


def _far_from_the_sun(timezone: str, place: Place) -> tuple[Note, ...]:
    """A zone that was inherited from another site moves the load and the tariff against the daylight."""
    offset = standard_offset_hours(timezone, DEFAULT_YEAR)
    # Beside the date line a clock may be a whole day ahead of the sun, and still show noon at noon.
    hours = abs((offset - place.longitude_deg / 15 + 12) % 24 - 12)
    if hours <= _FURTHEST_FROM_SUN_HOURS:
        return ()
    zones = _zones_at(place)
    fact = say(
        "site.timezone is {zone}, which is {hours:.1f} hours from the sun at longitude {longitude:.1f}°.",
        zone=zone_name(timezone),
        hours=hours,
        longitude=place.longitude_deg,
    )
    if any(standard_offset_hours(zone, DEFAULT_YEAR) == offset for zone in zones):
        text = say("{fact} That is the legal clock there, so see that the load's hours are given by it.", fact=fact)
    else:
        text = say(
            "{fact} The load and the tariff are then shifted against the daylight.\n"
            "Write {zone}, the zone at that place, or check the coordinates.",
            fact=fact,
            zone=zone_name(zones[0]),
        )
    return (Note("warning", text),)


def site_facts(site: SiteSettings, place: Place | None) -> dict[str, float | str]:
    """What later stages are told of the site."""
    known = {"elevation_m": site.elevation_m} if place is None else vars(place)
    return {name: value for name, value in known.items() if value is not None}


def compute(request: CalendarRequest) -> Signals:
    """The years of the series if there is one, and else the one year that is asked for."""
    site = request.site or SiteSettings()
    place = place_of(site)
    timezone, notes = local_clock(site, place)
    first_year, year_count = request.year or DEFAULT_YEAR, 1
    if request.series is not None:
        from wattworth.files.series.reader import series_years

        first_year, year_count = series_years(request.series, timezone, request.key, request.year)
    timeline = Timeline(timezone, first_year, year_count, request.step_minutes)
    return Signals(timeline, facts=site_facts(site, place), notes=notes)
