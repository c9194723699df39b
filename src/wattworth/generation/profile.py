"""Output that is read from a file in place of a model."""

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.files.settings import SeriesSettings


def read_profile(profile: SeriesSettings, timeline: Timeline, key: str, losses_fraction: float = 0.0) -> Signals:
    """`kw_per_kw` from the series at the dotted `key`."""
    # The reader brings pandas, which a modelled plant need not wait for.
    from wattworth.files.series.reader import read_series

    series = read_series(profile, "profile", timeline, key)
    return Signals(timeline, {"kw_per_kw": series.values * (1 - losses_fraction)}, notes=tuple(series.notes))
