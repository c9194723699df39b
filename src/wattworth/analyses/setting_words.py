"""A scenario's settings as a reader sees them: with labels and units, and without keys."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wattworth.analyses.settings import SCENARIO, Scenario
from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Term
from wattworth.core.estimates import RISK_METRICS
from wattworth.core.settings import declaration_of, lookup
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import MONTHS, Label, Text, listed, quantity, say
from wattworth.models.contract import model_named
from wattworth.scenario.assumptions import Assumption, value_at
from wattworth.scenario.labels import CHOICES, key_label, unit_of

_ANALYSES = ("sizing", "solve", "risk", "sensitivity")


def metric_terms(kind: str | None) -> dict[str, Term]:
    """Each metric that a scenario of this model may have, by its name."""
    own = model_named(kind).metrics if kind else ()
    return {term.name: term for term in (*shared.FINANCE_METRICS, *shared.ENERGY_METRICS, *RISK_METRICS, *own)}


def in_words(
    assumptions: Iterable[Assumption], scenario: Scenario, settings: Mapping[str, Any]
) -> Iterator[Assumption]:
    """Each with its label and words. `settings` holds the defaults too."""
    wording = _Wording(scenario, settings)
    for each in assumptions:
        held = value_at(settings, each.key)
        held = each.value if held is None else held
        if each.key.partition(".")[0] in _ANALYSES:
            label, words = wording.of_analysis(each.key, held)
        else:
            label, words = key_label(scenario.kind, each.key), wording.of_project(each.key, held)
        yield replace(each, label=label, words=words if held or each.origin != "default" else "")


@dataclass(frozen=True)
class _Wording:
    scenario: Scenario
    settings: Mapping[str, Any]

    def unit(self, key: str) -> str:
        if key.startswith("exchange_rates.") and key.count(".") == 1:
            return self.in_money("currency")
        return self.in_money(unit_of(self.settings, key))

    def in_money(self, unit: str) -> str:
        return unit.replace("currency", self.scenario.currency or "")

    def of_project(self, key: str, held: Any) -> Label:
        if isinstance(lookup(self.scenario, key), DataFile):
            return say("from a file")
        if key.endswith(".months") and isinstance(held, list):
            return listed([MONTHS[month - 1] for month in held])
        if isinstance(held, Mapping) and "value" in held:
            return _schedule(held, self.unit(key), self.scenario.start_year)
        return _value(held, self.unit(key))

    def of_analysis(self, key: str, held: Any) -> tuple[Label, Label]:
        """Most of their keys hold a key of the project, or the name of a metric."""
        scenario, terms = self.scenario, metric_terms(self.scenario.kind)
        for varied in scenario.varied():
            label, unit = key_label(scenario.kind, varied.key), self.unit(varied.key)
            if key == "solve.between" and varied.analysis == "solve":
                return label, _range("uniform", held, unit)
            if f"{key}.".startswith(f"{varied.place}.") and varied.analysis != "solve":
                form = {"sizing": "choice", "sensitivity": "uniform"}.get(varied.analysis, key.rpartition(".")[2])
                return label, _range(form, held, unit)
        analysis, field, *within = key.split(".")
        label = declaration_of(SCENARIO.child(analysis).classes[0].model_fields[field]).label or Text(field)
        if within:
            term = terms[within[0]]
            limit = quantity(held, self.in_money(term.unit))
            limits = {"min": say("at least {limit}", limit=limit), "max": say("at most {limit}", limit=limit)}
            return say("{owner}: {setting}", owner=term.label, setting=label), limits.get(within[-1], limit)
        if isinstance(held, str):
            return label, terms[held].label if held in terms else key_label(scenario.kind, held)
        return label, _value(held, "")


def _value(held: Any, unit: str) -> Label:
    if held is None or isinstance(held, bool):
        return {None: say("off"), True: say("yes"), False: say("no")}[held]
    if isinstance(held, int | float):
        return quantity(held, unit)
    if isinstance(held, Mapping):
        return _series([say("{owner}: {setting}", owner=name, setting=_value(own, unit)) for name, own in held.items()])
    if not isinstance(held, list | tuple):
        return CHOICES.get(held, str(held))
    if held and all(isinstance(row, list) and all(isinstance(cell, int | float) for cell in row) for row in held):
        cells = np.concatenate(held)
        return say("a table, from {low} to {high}", low=quantity(cells.min(), unit), high=quantity(cells.max(), unit))
    # One unit at the end serves them all, but a percent sign goes on each.
    units = [unit if unit == "fraction" else ""] * (len(held) - 1) + [unit]
    return _series([_value(entry, own) for entry, own in zip(held, units, strict=False)])


def _series(labels: list[Label]) -> Label:
    """Semicolons part them, since a decimal may have a comma."""
    return Text("; ".join(f"{{n{place}}}" for place in range(len(labels))), _numbered(labels)) if labels else ""


def _numbered(labels: list[Label]) -> tuple[tuple[str, Label], ...]:
    return tuple((f"n{place}", label) for place, label in enumerate(labels))


def _schedule(held: Mapping[str, Any], unit: str, start_year: int | None) -> Label:
    steps = held["value"] if isinstance(held["value"], Mapping) else {}
    parts: list[Label] = [
        say("{value} from {year}", value=quantity(value, unit), year=str(year)) for year, value in steps.items()
    ] or [quantity(held["value"], unit)]
    if held.get("fixed_at"):
        begun = [place for place, year in enumerate(steps) if int(year) <= (start_year or 0)]
        parts = [parts[max(begun, default=0)], say("fixed at the first year's")]
    if growth := held.get("growth_rate"):
        rate = quantity(abs(growth), "fraction")
        parts.append(
            say("rising by {rate} a year", rate=rate) if growth > 0 else say("falling by {rate} a year", rate=rate)
        )
    if "base_year" in held:
        parts.append(say("as of {date}", date=str(held["base_year"])))
    if "scale" in held:
        parts.append(say("times {factor}", factor=quantity(held["scale"], "")))
    return _series(parts)


def _range(form: str, held: Any, unit: str) -> Label:
    if isinstance(held, Mapping):
        low, high, step = (quantity(held[end], unit) for end in ("from", "to", "step"))
        return say("from {low} to {high}, in steps of {step}", low=low, high=high, step=step)
    first, second, last = (quantity(held[min(place, len(held) - 1)], unit) for place in (0, 1, 2))
    forms = {
        "uniform": say("from {low} to {high}", low=first, high=last),
        "triangular": say("from {low} to {high}, most likely {mode}", low=first, high=last, mode=second),
        "normal": say("about {centre}, give or take {spread}", centre=first, spread=last),
        "lognormal": say("about {centre}, give or take {spread}", centre=first, spread=quantity(held[-1], "fraction")),
    }
    return forms.get(form) or say("one of {values}", values=_value(held, unit))
