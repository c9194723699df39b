"""A metric against the axes of a sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from wattworth.analyses.finding import Member, axis_of, figure, listed
from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, Ints
from wattworth.core.catalogue import Term
from wattworth.core.charts import Axis, Bars, Chart, HeatMap, Layer, Line, categories
from wattworth.core.text import Text, say
from wattworth.scenario.labels import chart_unit, key_label, with_unit
from wattworth.scenario.values import Value, value_text

MOST_SERIES = 7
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
    """A chart of each metric that the sweep asks for. Amounts in different currencies never share one."""
    all_results = {id(point.results): point.results for point in points if point.results}.values()
    given = {term.name: term for results in all_results for term in results.values}
    asked = dict.fromkeys(metric for point in points for metric in point.charted)
    default = [term.name for term in _DEFAULT_METRICS if term.name in given][:1]
    dimensions = [_Dimension.of(axis, points) for axis in points[0].point]
    for term in (given[metric] for metric in asked or default if metric in given):
        currencies = sorted({results.currency for results in all_results}) if "currency" in term.unit else [""]
        for currency in currencies:
            stem = f"sweep-{name}-{term.name}" + (f"-{currency}" if len(currencies) > 1 else "")
            yield _chart(stem, name, term, dimensions, _values(points, term.name, currency)), currency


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


def _chart(stem: str, name: str, term: Term, dimensions: list[_Dimension], values: Floats) -> Chart:
    """The longest numeric axis runs across. The others make curves if they are few, and else a map."""
    across, *others = sorted(dimensions, key=lambda each: (not each.is_numeric, -len(each.values)))
    others = sorted((each for each in others if len(each.values) > 1), key=lambda each: -len(each.values))
    cube = np.full([len(each.values) for each in (across, *others)], np.nan)
    cube[tuple(each.places for each in (across, *others))] = values
    title = say("{name}: {metric}", name=name, metric=term.label)
    if cube[0].size <= MOST_SERIES:
        return Chart(stem, title, across.axis, axis_of(term), _series(across, others, cube.reshape(len(cube), -1)))
    # A mean is left blank where any of its points is, or it would jump as they come and go.
    heat = HeatMap(axis_of(term), across.positions, others[0].positions, cube.reshape(*cube.shape[:2], -1).mean(2).T)
    return Chart(stem, _averaged(title, others[1:]), across.axis, others[0].axis, (heat,))


def _series(across: _Dimension, others: list[_Dimension], columns: Floats) -> tuple[Layer, ...]:
    names = product(*(map(each.label, each.values) for each in others))
    kind = Line if across.is_numeric else Bars
    return tuple(kind(listed(name), across.positions, y) for name, y in zip(names, columns.T, strict=True))


def _averaged(title: Text, hidden: list[_Dimension]) -> Text:
    keys = listed([each.title for each in hidden])
    return say("{title}, as a mean over {keys}", title=title, keys=keys) if hidden else title
