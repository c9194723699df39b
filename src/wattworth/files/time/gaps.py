"""Find the gaps in a record and fill them, never with zero."""

from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Flags, Floats, Ints
from wattworth.core.calendar.timezones import DAY, HOUR, period_text
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.time.samples import Samples

MAX_MISSING = 0.05
_INTERPOLATED_SECONDS = 6 * HOUR
_LONG_ZERO_SECONDS = 72 * HOUR
_NAMED_GAPS = 4


def runs(flags: Flags) -> tuple[Ints, Ints]:
    """Where each run of true flags starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def long_runs(flags: Flags, step: int, seconds: int) -> Flags:
    """The flags that lie in a run of at least so many seconds."""
    begins, ends = runs(flags)
    kept = flags.copy()
    kept[flags] = np.repeat((ends - begins) * step >= seconds, ends - begins)
    return kept


def gap_periods(samples: Samples, timezone: str) -> list[str]:
    """The `periods_of` its gaps."""
    return periods_of(np.isnan(samples.values), samples.start, samples.step, timezone)


def periods_of(flags: Flags, start: int, step: int, timezone: str) -> list[str]:
    """The longest few runs of flagged steps on the local clock, in order of time, and a count of the rest."""
    begins, ends = (start + step * edges for edges in runs(flags))
    longest = sorted(np.argsort(begins - ends, kind="stable")[:_NAMED_GAPS])
    named = [period_text(int(begins[n]), int(ends[n]), timezone) for n in longest]
    return named + [f"+{len(begins) - len(named):,}"] * (len(begins) > len(named))


def gaps_in_words(samples: Samples, timezone: str) -> list[str]:
    """As `gap_periods`, for a message that is not translated."""
    return [f"and {text[1:]} more" if text[0] == "+" else text for text in gap_periods(samples, timezone)]


def zero_spells(samples: Samples, name: str, column: str, timezone: str) -> tuple[Note, ...]:
    """A warning of days on end that are exactly zero, which is how many loggers write a gap."""
    spells = long_runs(samples.values == 0, samples.step, _LONG_ZERO_SECONDS)
    if not (periods := periods_of(spells, samples.start, samples.step, timezone)):
        return ()
    text = say(
        "{column} is zero for days on end ({periods}). If these are gaps, clear them to have them filled.",
        column=column,
        periods="; ".join(periods),
    )
    return (Note("warning", text, name),)


def check_gaps(samples: Samples, name: str, column: str, timezone: str) -> None:
    """Refuse a record with too much missing."""
    if (share := float(np.isnan(samples.values).mean())) > MAX_MISSING:
        periods = "; ".join(gaps_in_words(samples, timezone))
        what = f"{share:.1%} of {column} is missing, but at most {MAX_MISSING:.0%} can be filled: {periods}."
        reject(name, what, "Choose another year, try year: last_12_months, or get the missing periods.")


def fill_gaps(
    samples: Samples, name: str, column: str, timezone: str, clear_sky: Floats | None = None
) -> tuple[Samples, tuple[Note, ...]]:
    """The record without gaps. Irradiance gives `clear_sky`, and is then filled through its ratio to that."""
    if clear_sky is not None:
        samples = replace(samples, values=np.where(np.isnan(samples.values) & (clear_sky <= 0), 0, samples.values))
    missing = np.isnan(samples.values)
    if not missing.any():
        return samples, ()
    check_gaps(samples, name, column, timezone)
    short = _short_gaps(missing, samples.step)
    values = samples.values.copy()
    values[short] = _interpolated(samples.values, short, clear_sky)
    _copy_nearby_days(values, samples.step)
    left = np.isnan(values)
    values[left] = _interpolated(values, left, clear_sky)
    text = say(
        "Filled gaps in {column}: {short:g} h by interpolation and {long:g} h from nearby days ({periods}).",
        column=column,
        short=round(short.sum() * samples.step / HOUR, 2),
        long=round((missing & ~short).sum() * samples.step / HOUR, 2),
        periods="; ".join(gap_periods(samples, timezone)),
    )
    return replace(samples, values=values), (Note("repair", text, name),)


def _short_gaps(missing: Flags, step: int) -> Flags:
    begins, ends = runs(missing)
    short = ((ends - begins) * step <= _INTERPOLATED_SECONDS) & (begins > 0) & (ends < len(missing))
    flags = missing.copy()
    flags[missing] = np.repeat(short, ends - begins)
    return flags


def _interpolated(values: Floats, wanted: Flags, clear_sky: Floats | None) -> Floats:
    scale = np.ones(len(values)) if clear_sky is None else clear_sky
    # With the sun at the horizon, the ratio is one small number over another.
    known = np.flatnonzero(~np.isnan(values) & (scale > 0.03 * scale.max()))
    if not len(known):
        return np.zeros(wanted.sum())
    return np.asarray(np.interp(np.flatnonzero(wanted), known, values[known] / scale[known]) * scale[wanted])


def _copy_nearby_days(values: Floats, step: int) -> None:
    """Mirror the days on each side into a gap. A mean of days would flatten the peaks that size a battery."""
    missing = np.isnan(values)
    known = values.copy()
    day = max(round(DAY / step), 1)
    begins, ends = runs(missing)
    at = np.flatnonzero(missing)
    begin, end = np.repeat(begins, ends - begins), np.repeat(ends, ends - begins)
    back, ahead = -(2 * ((at - begin) // day) + 1), 2 * ((end - 1 - at) // day) + 1
    nearer = np.where(-back <= ahead, back, ahead)
    for days in (nearer, back + ahead - nearer, *(sign * n for n in range(1, 31) for sign in (-1, 1))):
        source = at + days * day
        usable = np.isnan(values[at]) & (source >= 0) & (source < len(values))
        values[at[usable]] = known[source[usable]]
