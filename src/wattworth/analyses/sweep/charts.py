"""A metric against the axes of a sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from wattworth.analyses.finding import Member, axis_of, figure
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import Term
from wattworth.core.charts import Axis, Bars, Chart, HeatMap, Layer, Line, Panel, categories
from wattworth.core.text import Label, Text, listed, say
from wattworth.scenario.labels import chart_unit, key_label, with_unit
from wattworth.scenario.values import Value, value_text

MOST_SERIES = 7
MOST_PANELS = 12
MOST_FIGURES = 20
"""Of one metric. A sweep of many axes can have thousands of panels, and the study's page holds every figure."""
_MOST_NAMES = 24
_DEFAULT_METRICS = (shared.NPV, shared.PV, shared.WIND, shared.LOAD, shared.GHI, shared.MEAN_TEMPERATURE)


@dataclass(frozen=True)
class _Dimension:
    """One axis of a sweep: its distinct values, and the place of each point among them."""

    name: str
    title: Text
    unit: str
    values: list[Value]
    places: Ints

    @classmethod
    def of(cls, name: str, points: Sequence[Member]) -> "_Dimension":
        given = [point.point[name] for point in points]
        values = sorted(set(given), key=lambda value: (0, value) if isinstance(value, float) else (1, str(value)))
        place_of = {value: place for place, value in enumerate(values)}
        kind = next((point.results.model for point in points if point.results), None)
        return cls(name, key_label(kind, name), chart_unit(kind, name), values, np.array([place_of[v] for v in given]))

    @property
    def is_numeric(self) -> bool:
        return len(self.values) > 1 and all(isinstance(value, float) for value in self.values)

    @property
    def is_long(self) -> bool:
        """Whether it has too many values for a curve each."""
        return len(self.values) > MOST_SERIES

    @property
    def positions(self) -> Floats:
        return np.array(self.values if self.is_numeric else range(len(self.values)), dtype=np.float64)

    @property
    def axis(self) -> Axis:
        if self.is_numeric:
            return Axis(self.title, self.unit)
        ticks = categories(self.name, [value_text(value) for value in self.values]).ticks
        return Axis(with_unit(self.title, self.unit), ticks=ticks[:: -(-len(ticks) // _MOST_NAMES)])

    def label(self, value: Value) -> Text:
        shown = figure(value, self.unit) if isinstance(value, float) else value_text(value)
        return Text("{key} = {value}", (("key", with_unit(self.title, self.unit)), ("value", shown)))


def sweep_charts(name: str, points: Sequence[Member]) -> Iterator[tuple[Chart, str]]:
    """The charts of each metric that the sweep asks for, under one name. Currencies never share one."""
    all_results = {id(point.results): point.results for point in points if point.results}.values()
    given = {term.name: term for results in all_results for term in results.values}
    asked = dict.fromkeys(metric for point in points for metric in point.charted)
    default = [term.name for term in _DEFAULT_METRICS if term.name in given][:1]
    dimensions = [_Dimension.of(axis, points) for axis in points[0].point]
    for term in (given[metric] for metric in asked or default if metric in given):
        currencies = sorted({results.currency for results in all_results}) if "currency" in term.unit else [""]
        for currency in currencies:
            stem = f"sweep-{name}-{term.name}" + (f"-{currency}" if len(currencies) > 1 else "")
            title = say("{name}: {metric}", name=name, metric=term.label)
            for chart in _charts(stem, title, term, dimensions, _values(points, term.name, currency)):
                yield chart, currency


def _values(points: Sequence[Member], metric: str, currency: str) -> Floats:
    columns: dict[int, Floats | None] = {}
    values = np.full(len(points), np.nan)
    for row, point in enumerate(points):
        if point.results and currency in ("", point.results.currency):
            if id(point.results) not in columns:
                columns[id(point.results)] = next(
                    (v for t, v in point.results.values.items() if t.name == metric), None
                )
            if (column := columns[id(point.results)]) is not None:
                values[row] = column[point.design]
    return values


def _charts(stem: str, title: Text, term: Term, dimensions: list[_Dimension], values: Floats) -> Iterator[Chart]:
    """The longest numeric axis runs across, the longest other makes curves or a map, and the rest make panels."""
    across, *others = sorted(dimensions, key=lambda each: (not each.is_numeric, -len(each.values)))
    others = sorted((each for each in others if len(each.values) > 1), key=lambda each: -len(each.values))
    second, rest = others[0] if others else None, others[1:]
    ordered = (*rest, *others[:1], across)
    cube = np.full([len(each.values) for each in ordered], np.nan)
    cube[tuple(each.places for each in ordered)] = values
    planes = cube.reshape(-1, len(second.values) if second else 1, len(across.values))
    whole = Chart(stem, title, across.axis, second.axis if second and second.is_long else axis_of(term), ())
    if not rest:
        yield replace(whole, layers=_layers(term, across, second, planes[0]))
        return
    names = product(*(map(each.label, each.values) for each in rest))
    drawn = zip(names, planes[: MOST_FIGURES * MOST_PANELS], strict=False)
    panels = [Panel(listed(name), _layers(term, across, second, plane)) for name, plane in drawn]
    known = values[np.isfinite(values)]
    reach = (float(known.min()), float(known.max())) if len(known) else ()
    for first in range(0, len(panels), MOST_PANELS):
        own = tuple(panels[first : first + MOST_PANELS])
        yield replace(whole, title=_counted(title, first, len(own), len(planes)), panels=own, reach=reach)


def _layers(term: Term, across: _Dimension, second: _Dimension | None, plane: Floats) -> tuple[Layer, ...]:
    if second and second.is_long:
        return (HeatMap(axis_of(term), across.positions, second.positions, plane),)
    names: list[Label] = [second.label(value) for value in second.values] if second else [""]
    kind = Line if across.is_numeric else Bars
    return tuple(kind(name, across.positions, y) for name, y in zip(names, plane, strict=True))


def _counted(title: Text, before: int, shown: int, count: int) -> Text:
    """A figure that holds only some of the panels says which."""
    if shown == count:
        return title
    last = before + shown
    title = say(
        "{title}. Panels {first:,}–{last:,} of {total:,}", title=title, first=before + 1, last=last, total=count
    )
    is_cut = last == MOST_FIGURES * MOST_PANELS < count
    return say("{title}. The rest are only in the tables", title=title) if is_cut else title
