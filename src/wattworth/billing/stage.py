"""The prices stage: a file of hourly prices, laid on the timeline."""

from wattworth.core.calendar.timeline import Signals
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesRequest


def compute(request: SeriesRequest, origin: Signals) -> Signals:
    """`price_per_kwh` of each step, with the facts `last_year` and, where one is named, `currency`."""
    series = read_series(request.series, "price", origin.timeline, request.key, request.start_year)
    facts: dict[str, float | str] = {"last_year": series.last_year}
    if series.currency:
        facts["currency"] = series.currency
    return Signals(origin.timeline, {"price_per_kwh": series.values}, facts, tuple(series.notes))
