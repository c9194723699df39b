"""The map of a sizing analysis's aim, and its front of cost against unserved energy."""

from collections.abc import Iterator

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.finding import axis_of
from wattworth.analyses.sizing.run import TriedDesigns, feasible
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import CAPEX, UNSERVED
from wattworth.core.charts import Chart, HeatMap, Layer, Line, Points
from wattworth.core.text import Text, listed, say

MOST_CELLS = 200
"""Along one axis. A finer grid is drawn with the best design of each cell."""
MOST_POINTS = 3000
_GOLDEN = 0.6180339887498949


def sizing_charts(designs: TriedDesigns) -> Iterator[Chart]:
    """Those that have something to show."""
    counts = {key: axis.count for key, axis in designs.grid.axes.items() if axis.count > 1}
    keys = sorted(counts, key=lambda key: -counts[key])
    if keys and designs.sizing.objective in designs.batches.terms:
        yield _heat_map(designs, keys) if len(keys) > 1 else _curve(designs, keys[0])
    if designs.front[2].any():
        yield _front(designs)


def _mark(designs: TriedDesigns, x: float, y: float) -> Points:
    label = say("Nearest miss") if designs.best is None else terms.BEST.label
    return Points(label, np.array([x]), np.array([y]), highlight=True)


def _cells(designs: TriedDesigns, keys: list[str], only_feasible: bool) -> tuple[list[Floats], Floats]:
    """The centres of the cells along each key, and the best value of the aim in each cell."""
    grid, sizing = designs.grid, designs.sizing
    counts = [grid.axes[key].count for key in keys]
    shape = [min(count, MOST_CELLS) for count in counts]
    best = np.full(shape, np.nan)
    for batch in designs.batches:
        shown = feasible(sizing, batch) if only_feasible else batch.valid
        places = grid.places(batch.numbers[shown])
        cells = tuple(places[key] * size // count for key, size, count in zip(keys, shape, counts, strict=True))
        (np.fmax if sizing.maximise else np.fmin).at(best, cells, batch.metric(sizing.objective)[shown])
    middles = ((2 * np.arange(size) + 1) * count // (2 * size) for size, count in zip(shape, counts, strict=True))
    return [grid.along(key, places) for key, places in zip(keys, middles, strict=True)], best


def _curve(designs: TriedDesigns, key: str) -> Chart:
    aim = designs.batches.terms[designs.sizing.objective]
    (x,), every = _cells(designs, [key], only_feasible=False)
    met = _cells(designs, [key], only_feasible=True)[1]
    layers: list[Layer] = [Line("", x, every)]
    if (missed := np.isnan(met) & ~np.isnan(every)).any():
        layers.append(Points(say("Misses a requirement"), x[missed], every[missed]))
    layers.append(_mark(designs, designs.values(designs.marked)[key], designs.batches.row(designs.marked)[aim.name]))
    title = say("{metric} of each design", metric=aim.label)
    return Chart("sizing", title, axis_of(designs.keys[key]), axis_of(aim), tuple(layers))


def _heat_map(designs: TriedDesigns, keys: list[str]) -> Chart:
    aim = designs.batches.terms[designs.sizing.objective]
    only_feasible = designs.best is not None and bool(designs.sizing.require)
    (x, y), best = _cells(designs, keys[:2], only_feasible)
    marked = designs.values(designs.marked)
    layers = (HeatMap(axis_of(aim), x, y, best.T), _mark(designs, marked[keys[0]], marked[keys[1]]))
    title = _map_title(aim.label, [designs.keys[key].label for key in keys[2:]], only_feasible)
    return Chart("sizing", title, axis_of(designs.keys[keys[0]]), axis_of(designs.keys[keys[1]]), layers)


def _map_title(aim: Text, hidden: list[Text], only_feasible: bool) -> Text:
    if only_feasible:
        title = say("{metric} of the designs that meet the requirements", metric=aim)
    else:
        title = say("{metric} of each design", metric=aim)
    return say("{title}, at the best {keys}", title=title, keys=listed(hidden)) if hidden else title


def _front(designs: TriedDesigns) -> Chart:
    """The cloud is thinned by the golden ratio, since an even stride could fall in step with an axis."""
    pieces = []
    for batch in designs.batches:
        shown = batch.valid & (batch.numbers * _GOLDEN % 1 < MOST_POINTS / designs.grid.count)
        columns = (batch.metric(UNSERVED.name), batch.metric(CAPEX.name), feasible(designs.sizing, batch))
        pieces.append(np.array([column[shown] for column in columns]))
    unserved, cost, met = np.hstack(pieces)
    _, front_cost, front_unserved = designs.front
    kept = np.unique(np.linspace(0, len(front_cost) - 1, MOST_POINTS).astype(int))
    marked = designs.batches.row(designs.marked)
    clouds = (
        Points(terms.FEASIBLE.label if designs.sizing.require else say("Designs"), unserved[met > 0], cost[met > 0]),
        Points(say("Misses a requirement"), unserved[met == 0], cost[met == 0]),
    )
    layers: tuple[Layer, ...] = (
        Line(terms.ON_FRONT.label, front_unserved[kept], front_cost[kept]),
        *(cloud for cloud in clouds if len(cloud.x)),
        _mark(designs, marked[UNSERVED.name], marked[CAPEX.name]),
    )
    return Chart("front", say("What reliability costs"), axis_of(UNSERVED), axis_of(CAPEX), layers)
