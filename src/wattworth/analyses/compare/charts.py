"""A group's curves, with their crossings and the best choice for each horizon."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from wattworth.analyses import terms
from wattworth.analyses.compare.rivals import Rivals
from wattworth.analyses.finding import axis_of
from wattworth.core.catalogue import CUMULATIVE_DISCOUNTED
from wattworth.core.charts import YEAR_AXIS, Chart, Layer, Level, Line, Points, Shade
from wattworth.core.text import Text, listed, say

MOST_CURVES = 7
_PROJECTS = say("in money alone, with no loan")
_OWNERS = say("with any loan, and any value put on power in outages")


def group_chart(rivals: Rivals, is_one_of_two: bool = False) -> Chart:
    """A large group shows only its foremost scenarios. With a loan or a valuation, the projects have a chart too."""
    shown, years = rivals.foremost(MOST_CURVES), np.arange(rivals.curves.shape[1], dtype=np.float64)
    layers: list[Layer] = [Line(_name(rivals, row), years, rivals.curves[row]) for row in shown]
    if crossings := rivals.crossings(shown):
        x, y = np.array([(crossing.years, crossing.amount) for crossing in crossings]).T
        layers.append(Points(terms.CROSSING.label, x, y, highlight=len(crossings) <= MOST_CURVES))
    layers += [*_stretches(rivals), Level("", 0.0)]
    name, title = "project-" * rivals.of_projects + f"group-{rivals.group}", _title(rivals, len(shown), is_one_of_two)
    return Chart(name, title, YEAR_AXIS, axis_of(CUMULATIVE_DISCOUNTED), tuple(layers))


def _name(rivals: Rivals, row: int) -> str:
    """The points of one sweep need not repeat its name."""
    sweep, bracket, point = rivals.names[row].partition("[")
    is_shared = bracket and all(name.startswith(sweep + bracket) for name in rivals.names)
    return point.removesuffix("]") if is_shared else rivals.names[row]


def _title(rivals: Rivals, shown: int, is_one_of_two: bool) -> Text:
    title, total = say("{group}: the best choice for each horizon", group=rivals.group), len(rivals.names)
    whose = _PROJECTS if rivals.of_projects else _OWNERS
    if cautions := (whose,) * is_one_of_two + rivals.cautions:
        title = Text("{title} ({cautions})", (("title", title), ("cautions", listed(cautions))))
    if shown < total + rivals.missing:
        return say("{title} ({shown} of {total:,} shown)", title=title, shown=shown, total=total + rivals.missing)
    return title


def _stretches(rivals: Rivals) -> Iterator[Shade]:
    """Each run of horizons with one winner. It is shaded from where that winner overtakes the one before."""
    runs = [
        (row, list(run)) for row, run in groupby(range(1, len(rivals.best) + 1), lambda year: rivals.best[year - 1])
    ]
    edges = [0.0]
    for (before, _), (row, (year, *_)) in pairwise(runs):
        passing = (each.years for each in rivals.crossings([before, row]) if year - 1 <= each.years <= year)
        edges.append(next(passing, year - 1.0))
    edges.append(len(rivals.best))
    for (row, years), (start, end) in zip(runs, pairwise(edges), strict=True):
        span = f"{years[0]}\N{EN DASH}{years[-1]}" if len(years) > 1 else str(years[0])
        label = say("Best to year {years}: {name}", years=span, name=_name(rivals, row))
        yield Shade(label, np.array([start]), np.array([end], dtype=np.float64))
