"""The time for which each value of a column counts, which depends on whether it is a rate, an amount or a register."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import HOUR
from wattworth.core.text import Text, say
from wattworth.files.series.registers import may_be_reset_often, register_rates
from wattworth.files.tables.units import Unit
from wattworth.files.time.gaps import MAX_MISSING, NEARBY, long_runs
from wattworth.files.time.instants import Instants
from wattworth.files.time.samples import Samples


def covering(instants: Instants, values: Floats, unit: Unit, is_register: bool, on_change: bool = False) -> Instants:
    """The rows with the lengths that these values hold for."""
    spans, lengths = instants.spans, instants.lengths
    if unit.dimension == "energy" and not is_register:
        return replace(instants, lengths=_of_amounts(instants, values))
    if on_change:
        # A hub that was off writes nothing, and then starts with a row that has no value.
        return replace(instants, lengths=np.where(np.isnan(np.append(values[1:], 0)), np.minimum(spans, NEARBY), spans))
    # A few dropped samples of a rate are interpolated. Where a logger keeps no beat, each holds until the next.
    keeps_beat = instants.is_even and (spans == lengths).mean() > 0.5
    return instants if keeps_beat else replace(instants, lengths=np.where(spans <= NEARBY, spans, lengths))


def _of_amounts(instants: Instants, amounts: Floats) -> Ints:
    """A run of four or more rows further apart has a longer step, if they hold that much more than those around."""
    # No stamp closes the outermost row, so it goes with its neighbour.
    edge, lengths = (1, 0) if instants.label == "end" else (0, 1), instants.lengths
    spans = np.pad(np.diff(instants.moments), edge, "edge") if len(lengths) > 1 else lengths
    times, usual = np.rint(spans / lengths), np.flatnonzero((spans == lengths) & (amounts > 0))
    for count in np.unique(times[times > 1]).tolist() if len(usual) else ():
        rows = np.flatnonzero(in_runs := long_runs(times == count, 1, 4))
        level = np.interp(rows, usual, amounts[usual] / lengths[usual]) * lengths[rows]
        if len(rows) and np.median(amounts[rows] / level) > np.sqrt(count):
            lengths = np.where(in_runs, spans, lengths)
    return lengths


def in_steps(rows: Instants, values: Floats, unit: Unit, is_register: bool) -> tuple[Samples | None, Samples | None]:
    """A column in its base unit and in equal steps, and for a register, the same with gaps where it was not read."""
    if is_register:
        return register_rates(rows, unit.convert(values)) or (None, None)
    return rows.samples(unit.convert(values, rows.lengths / HOUR)), None


def doubts_of(header: str, values: Floats, rows: Instants, unit: Unit, may_be_register: bool) -> Iterator[Text]:
    """What could make the total of power or of amounts too high."""
    holes, whole = rows.spans - rows.lengths, rows.spans.sum()
    if unit.dimension == "power":
        held = rows.lengths[(rows.lengths > max(NEARBY, 2 * rows.step)) & (values > 0)].sum() / whole
        text = say(
            "{column} stands unchanged for hours on end, {share:.0%} of the time. "
            "If its logger was off then, the total may be off.",
            column=header,
            share=float(held),
        )
        yield from [text] * bool(held > MAX_MISSING)
        return
    if may_be_register and may_be_reset_often(values):
        yield seldom_falls(header)
    if (share := holes[holes <= NEARBY].sum() / whole) > MAX_MISSING:
        yield say(
            "{column} lacks single rows for {share:.0%} of the time, and their energy is added. "
            "If each row already holds all since the one before, the total is too high.",
            column=header,
            share=float(share),
        )


def seldom_falls(header: str) -> Text:
    """The doubt about amounts that could also be a count which starts again each day."""
    return say("{column} seldom falls.\nIf it is a running total, give cumulative: true.", column=header)
