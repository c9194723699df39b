"""The prices stage: a file of hourly prices, laid on the timeline."""

from wattworth.billing.edges import step_for
from wattworth.core.calendar.timeline import Signals
from wattworth.core.text import Note, say
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesRequest


def compute(request: SeriesRequest, origin: Signals) -> Signals:
    """`price_per_kwh` of each step, with the facts `last_year` and, where one is named, `currency`."""
    series = read_series(request.series, "price", origin.timeline, request.key, request.start_year)
    facts: dict[str, float | str] = {"last_year": series.last_year}
    if series.currency:
        facts["currency"] = series.currency
    notes = series.notes + _averaged(series.grain_seconds / 60, origin.timeline.step_minutes, request.series.file.name)
    return Signals(origin.timeline, {"price_per_kwh": series.values}, facts, notes)


def _averaged(grain_minutes: float, step_minutes: int, name: str) -> tuple[Note, ...]:
    """The step is chosen before any file is read, so a file's edges can only be warned of."""
    if grain_minutes == step_minutes:
        return ()
    text = say(
        "The prices change inside a step, since step_minutes is {step}. "
        "Each step takes their mean, so the bill can be off.",
        step=step_minutes,
    )
    if (best := step_for([grain_minutes])) < step_minutes:
        text = say("{fault}\nWrite step_minutes: {step}.", fault=text, step=best)
    return (Note("warning", text, name),)
