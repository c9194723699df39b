"""The fan of a risk analysis, and its inputs ranked by their share of the variance."""

from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.finding import axis_of
from wattworth.analyses.risk.draws import CURVES, SAMPLE, cumulative_discounted, stacked
from wattworth.analyses.risk.run import Draws, variance_share
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.charts import YEAR_AXIS, Band, Chart, Layer, Level, Line, Spans, categories
from wattworth.core.estimates import CASH_NPV
from wattworth.core.result import DesignResults, cash_items, is_valued
from wattworth.core.text import Label, listed, say
from wattworth.files.parquet_writer import write_parquet
from wattworth.scenario.labels import key_label


def fan_chart(draws: Draws) -> tuple[Chart, ...]:
    """The spread of the cumulative discounted cash flow in each year. What is not cash has a line of its own."""
    if not draws.planned.ledger:
        return ()
    curves = stacked([np.load(folder / CURVES) for folder in draws.batches.folders])
    if not len(curves):
        return ()
    years = np.arange(curves.shape[1], dtype=np.float64)
    least, low, median, high, most = np.quantile(curves, [0.1, 0.25, 0.5, 0.75, 0.9], axis=0)
    ledger, label = draws.planned.ledger, say("As planned")
    planned = [(label, cash_items(ledger)), *[(shared.valued(label), ledger)] * is_valued(ledger)]
    curve_of = {
        label: cumulative_discounted(DesignResults.of(replace(draws.planned, ledger=own)))[0] for label, own in planned
    }
    layers: tuple[Layer, ...] = (
        Band(say("Eight draws of ten"), years, least, most),
        Band(say("Half of the draws"), years, low, high),
        Line(say("Median"), years, median),
        *(Line(label, np.arange(len(curve), dtype=np.float64), curve) for label, curve in curve_of.items()),
        Level("", 0.0),
    )
    return (Chart("risk_fan", say("How sure the result is"), YEAR_AXIS, axis_of(shared.CUMULATIVE_DISCOUNTED), layers),)


def variance_shares(draws: Draws, in_cash: bool = False) -> dict[str, float]:
    """Each input's share of the variance of the NPV, or without a model of the yield, from the largest down."""
    pieces = []
    for batch in takewhile(lambda batch: batch.first < SAMPLE, draws.batches):
        columns = np.array([batch.metric(CASH_NPV) if in_cash else draws.outcomes(batch), *batch.inputs.values()])
        pieces.append(columns[:, batch.valid & (batch.numbers < SAMPLE)])
    outputs, *inputs = np.hstack(pieces)
    if not np.ptp(outputs):
        return {}
    shares = {key: variance_share(values, outputs) for key, values in zip(draws.risk.vary, inputs, strict=True)}
    return dict(sorted(shares.items(), key=lambda entry: -entry[1]))


def variance_chart(draws: Draws, folder: Path) -> tuple[Chart, ...]:
    """The ranking. `variance.parquet` has it for the NPV, and the chart in cash."""
    if not (shares := variance_shares(draws)):
        return ()
    write_parquet(
        folder / "variance.parquet", [{terms.KEY: list(shares), terms.VARIANCE_SHARE: np.array([*shares.values()])}]
    )
    if is_valued(draws.planned.ledger) and not (shares := variance_shares(draws, in_cash=True)):
        return ()
    values: Floats = np.array(list(shares.values()))
    names: list[Label] = [key_label(draws.base.kind, key) for key in shares]
    if draws.weather.has_choices or len(shares) > 1:
        drawn: list[Label] = [say("Weather")] * (draws.weather.choices > 1)
        drawn += [say("Timing of outages")] * (draws.weather.outage_choices > 1)
        rest = say("{drawn}, and inputs acting together", drawn=listed(drawn))
        names.append(rest if drawn else say("Inputs acting together"))
        values = np.append(values, max(1 - values.sum(), 0))
    layers = (Spans("", np.zeros(len(values)), values),)
    title = say("Where the uncertainty comes from")
    return (Chart("risk_inputs", title, axis_of(terms.VARIANCE_SHARE), categories("", names), layers),)
