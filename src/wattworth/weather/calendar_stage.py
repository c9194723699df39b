"""The calendar stage: the timeline of a scenario that has no weather."""

from wattworth.core.calendar.timeline import DEFAULT_YEAR, Signals, Timeline
from wattworth.weather.place import local_clock, place_of, site_facts
from wattworth.weather.settings import CalendarRequest, SiteSettings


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
