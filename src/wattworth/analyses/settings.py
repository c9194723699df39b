"""A whole scenario: a project, and the analyses to make of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import ValidationError

from wattworth.analyses.risk.settings import Risk
from wattworth.analyses.sizing.settings import Sizing
from wattworth.analyses.solve.settings import Solve
from wattworth.core.quantities import Number, Whole
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say
from wattworth.models.project import Project
from wattworth.scenario.structure import PROJECT, bounds_of, field_of, nearest_key, schedule_of, shape_of, written_at
from wattworth.scenario.values import ByKey, Pair, Values
from wattworth.scenario.variants import Variants


@dataclass(frozen=True)
class Varied:
    """A key that an analysis varies, and the setting in which it does."""

    analysis: Literal["sizing", "solve", "risk", "sensitivity"]
    place: str
    key: str
    typical: tuple[float, float, float]
    """A low, a central and a high value."""

    def within(self, bounds: Number) -> list[float]:
        """Those of the typical values that the key can take, made whole if it must be."""
        values = (float(round(value)) if isinstance(bounds, Whole) else value for value in self.typical)
        return [value for value in values if bounds.holds(value)]


class Analyses(Settings):
    """The analyses that a scenario may ask for."""

    sizing: Sizing | None = setting(say("Sizing"), None)
    """Finds the best design, which the other analyses then start from."""
    solve: Solve | None = setting(say("Break-even"), None)
    """Finds a break-even value, at which the scenario is then appraised."""
    risk: Risk | None = setting(say("Risk"), None)
    """Tells how sure the result is."""
    sensitivity: ByKey[Pair] | None = setting(say("Sensitivity"), None)
    """For each dotted key, `[low, high]`. One input is moved at a time."""

    @property
    def has_analyses(self) -> bool:
        """Whether it asks for any."""
        return bool(self.sizing or self.solve or self.risk or self.sensitivity)

    @property
    def trial_count(self) -> int:
        """How many designs and draws are appraised."""
        return (self.sizing.count if self.sizing else 0) + (self.risk.draws if self.risk else 0)

    @property
    def chosen_keys(self) -> set[str]:
        """Those whose values sizing and solving find."""
        return {varied.key for varied in self.varied() if varied.analysis in ("sizing", "solve")}

    def named_metrics(self) -> dict[str, str]:
        """The metrics by which designs are judged, under the setting that names each."""
        named = {}
        if sizing := self.sizing:
            named["sizing.maximise" if sizing.maximise else "sizing.minimise"] = sizing.objective
            named |= {f"sizing.require.{name}": name for name in sizing.require}
        return named | ({"solve.until": self.solve.goal[0]} if self.solve else {})

    def varied(self) -> Iterator[Varied]:
        """Each key that an analysis varies."""
        for key, values in self.sizing.vary.items() if self.sizing else ():
            ordered = Values(tuple(sorted(map(float, values.listed))), values.span)
            low, central, high = (float(ordered.at(index)) for index in (0, values.count // 2, values.count - 1))
            yield Varied("sizing", f"sizing.vary.{key}", key, (low, central, high))
        if self.solve:
            yield Varied("solve", "solve.vary", self.solve.vary, _with_middle(self.solve.between))
        for key, distribution in self.risk.vary.items() if self.risk else ():
            yield Varied("risk", f"risk.vary.{key}", key, distribution.typical)
        for key, ends in (self.sensitivity or {}).items():
            yield Varied("sensitivity", f"sensitivity.{key}", key, _with_middle(ends))


def _with_middle(ends: tuple[float, ...]) -> tuple[float, float, float]:
    return ends[0], (ends[0] + ends[1]) / 2, ends[1]


def first_values(written: Mapping[str, Any]) -> dict[str, tuple[float, float, float]]:
    """For each key that the analyses vary and the scenario does not state: a central, a low and a high value."""
    if not (blocks := {name: written[name] for name in Analyses.model_fields if name in written}):
        return {}
    try:
        analyses = Analyses.model_validate(blocks)
    except ValidationError:
        return {}  # The whole scenario is validated next, and its faults are worded there.
    values: dict[str, tuple[float, float, float]] = {}
    for varied in analyses.varied():
        bounds = None if nearest_key(PROJECT, written, varied.key) else bounds_of(written, varied.key)
        if bounds and _lacks_value(written, varied) and (usable := varied.within(bounds)):
            values.setdefault(varied.key, (usable[len(usable) // 2], usable[0], usable[-1]))
    return values


def _lacks_value(written: Mapping[str, Any], varied: Varied) -> bool:
    """Risk and sensitivity leave the planned case as it is, so to them a default is a value."""
    key = schedule_of(written, varied.key) or varied.key
    if written_at(written, key) is not None or varied.key not in (key, f"{key}.value"):
        return False
    field, block = field_of(written, key), key.rpartition(".")[0]
    has_default = field and not field.is_required() and field.default is not None
    has_block = not block or written_at(written, block) is not None
    return varied.analysis in ("sizing", "solve") or (has_block and not has_default)


class Scenario(Analyses, Project):
    """Everything that decides a result. How it is named, swept and shown is kept apart, so results are shared."""

    def as_project(self) -> Project:
        """Without its analyses."""
        return Project.model_construct(**{name: value for name, value in self if name in Project.model_fields})

    def variants(self) -> Variants:
        """The project alone, ready to take the values that its analyses give."""
        return Variants.of(self.as_project(), (varied.key for varied in self.varied()))


SCENARIO = shape_of(Scenario)
