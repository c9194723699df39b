"""The load behind a grid meter and an existing plant: imports − exports + the plant's output, and at least zero."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import DAY, Signals, Timeline
from wattworth.core.text import Note, Text, say
from wattworth.files.series.as_recorded import TotalsOf
from wattworth.files.series.meter_flows import MeterFlows, MeterSpan, read_flows
from wattworth.files.series.reader import Series, laid, read_series
from wattworth.files.settings import SeriesSettings
from wattworth.files.time.gaps import is_a_year
from wattworth.files.time.samples import Samples, first_instant, on_dates_of
from wattworth.load.settings import ExistingPlant, LoadRequest
from wattworth.load.shapes import mean_over

_OFTEN = 0.05
_ROUNDING = 0.02
_OFTEN_AT_THE_LIMIT = 0.01


def metered_load(
    series: SeriesSettings, request: LoadRequest, timeline: Timeline, outputs: Mapping[str, Signals]
) -> Series:
    """The load that a file shows. `outputs` are the results of the existing plant's stages."""
    read, plant, name = (
        read_series(series, "power", timeline, "load", request.start_year),
        request.plant,
        series.file.name,
    )
    flows = None if read.measures == "consumption" else read_flows(series, timeline, "load", request.start_year)
    if plant is None or flows is None or not flows.are_imports:
        doubt = _doubt(plant is not None, flows) if read.measures != "consumption" else None
        return replace(read, notes=(*read.notes, *([Note("warning", doubt, name)] if doubt else ())))
    output_kw = _output_kw(plant, outputs, timeline)
    if read.totals:
        output_kw = mean_over(output_kw, timeline, read.totals)
    rows = []
    remarks = list(_guessed(flows))
    for meter in flows.spans:
        load_kw, balance_kw = _recovered(meter, output_kw, timeline, name, read.totals)
        rows.append(load_kw)
        remarks += _warnings(meter, balance_kw, plant, output_kw, timeline, series)
    first = flows.spans[0]
    text = say(
        "The load is the meter's imports, less its exports ({exports}), plus the existing plant's output. "
        "That turns a mean import of {imports:,.3g} kW into a load of {load:,.3g} kW.",
        exports=flows.exports.words,
        imports=first.imports.values.mean(),
        load=rows[0].mean(),
    )
    notes = (*read.notes, *flows.notes, Note("repair", text, name), *(Note("warning", each, name) for each in remarks))
    return replace(read, values=np.array(rows) if series.year == "each" else rows[0], notes=tuple(dict.fromkeys(notes)))


def _doubt(has_plant: bool, flows: MeterFlows | None) -> Text | None:
    """What is wrong with taking the file as the load."""
    if has_plant and flows:
        return say(
            "The load's column does not behave like a meter's imports, so it is taken as the whole consumption.\n"
            "If it is, write load.measures: consumption. If it is the meter's imports, write load.measures: "
            "imports."
        )
    if has_plant:
        return say(
            "No exports could be read from the file, so it is taken as the whole load. If it holds a meter's "
            "imports, the existing plant counts twice.\n"
            "Give a file with the exports too, and name them in load.export_column. If it is the whole "
            "consumption, or from before the plant, write load.measures: consumption."
        )
    if flows and flows.are_imports and any(each.exports.values.any() for each in flows.spans):
        return say(
            "The meter shows exports, but no PV or wind is marked existing, so the load lacks what it supplies.\n"
            "Describe the plant with existing: true, or write load.measures: consumption to take the file as it "
            "is."
        )
    return None


def _guessed(flows: MeterFlows) -> Iterator[Text]:
    """A wrong guess of either flow changes the load by much of the plant's output, so none goes without a warning."""
    if not flows.imports.is_sure:
        yield say(
            "{imports} is taken as the meter's imports. If it is the whole consumption, the load is too high.\n"
            "If it is the imports, write load.measures: imports. Otherwise write load.measures: consumption.",
            imports=flows.imports.words,
        )
    if not flows.exports.is_sure:
        yield say(
            "{exports} is taken as the energy that the meter exports. If it is money or the plant's whole output, "
            "the load is wrong.\n"
            "If it is the exports, name it in load.export_column.",
            exports=flows.exports.words,
        )


def _output_kw(plant: ExistingPlant, outputs: Mapping[str, Signals], timeline: Timeline) -> Floats:
    def total(sizes: Mapping[str, float]) -> Floats:
        return sum((kw * outputs[name].columns["kw_per_kw"] for name, kw in sizes.items()), np.zeros(len(timeline)))

    return np.minimum(total(plant.pv_kw), plant.inverter_kw or np.inf) + total(plant.wind_kw)


def _recovered(
    meter: MeterSpan, output_kw: Floats, timeline: Timeline, name: str, totals: TotalsOf | None
) -> tuple[Floats, Floats]:
    """The load on the timeline, and the balance from which it comes, which may be negative.

    Where the output is of the record's own days, the load is found on those and then moved like any other. Else the
    meter is moved first, so that the load and the output together still give the flows that it measured.
    """

    def moved(samples: Samples) -> Floats:
        return laid(samples, meter.span, "power", timeline, name, totals)[0]

    record = meter.imports
    own = record.values - meter.exports.values + on_dates_of(record, output_kw, timeline)
    other = moved(record) - moved(meter.exports) + output_kw
    start = first_instant(timeline)
    within = start - DAY <= record.start and record.end <= start + len(timeline) * record.step + DAY
    # A profile does not tell from which year it came, but one of the same days fits the meter far better.
    fits = np.maximum(-own, 0).mean() < np.maximum(-other, 0).mean() / 2
    # A short record is repeated through seasons in which the plant gives quite another output.
    if within or fits or not is_a_year(record.start, record.end):
        return moved(replace(record, values=np.maximum(own, 0))), own
    return np.maximum(other, 0), other


def _warnings(
    meter: MeterSpan,
    balance_kw: Floats,
    plant: ExistingPlant,
    output_kw: Floats,
    timeline: Timeline,
    series: SeriesSettings,
) -> Iterator[Text]:
    load_kw, imports_kw, exports_kw = np.maximum(balance_kw, 0), meter.imports.values, meter.exports.values
    negative = (balance_kw < -_ROUNDING * load_kw.mean()).mean()
    added = float((load_kw - balance_kw).sum() / (load_kw.sum() or 1))
    if negative > _OFTEN or added > _OFTEN:
        yield say(
            "The load comes out negative in {share:.0%} of the steps, where the meter exports more than the existing "
            "plant gives, and is set to zero there, which makes up {added:.0%} of it. "
            "Check the plant's size and the file's clock, and use weather or a profile of the meter's own year.",
            share=negative,
            added=added,
        )
    producing = on_dates_of(meter.imports, output_kw, timeline) > 0
    if not exports_kw.any() and producing.any() and series.measures is None:
        yield say(
            "The meter never exports.\n"
            "If the record is from before the existing plant, write load.measures: consumption, so that its "
            "output is not added. Otherwise write load.measures: imports."
        )
    if (limit := plant.export_limit_kw) is not None:
        at_limit = np.abs(exports_kw - imports_kw - limit) <= _ROUNDING * max(limit, imports_kw.mean())
        if (share := (at_limit & producing).mean()) > _OFTEN_AT_THE_LIMIT:
            yield say(
                "The meter stands at grid.export_limit_kw in {share:.0%} of the steps. What the existing plant had "
                "to curtail then counts as load, so the load is too high, and a battery's gain too low.",
                share=share,
            )
