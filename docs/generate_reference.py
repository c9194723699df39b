"""Write the JSON Schema and the generated reference pages: `python docs/generate_reference.py`."""

import ast
import inspect
import json
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from wattworth.analyses.settings import Scenario
from wattworth.analyses.terms import TERMS as STUDY_TERMS
from wattworth.core import catalogue
from wattworth.core.calendar.clock import clock_text
from wattworth.core.catalogue import Term
from wattworth.core.quantities import Share, Whole
from wattworth.core.schedule import NUMERIC_OPTIONS, Schedule
from wattworth.core.settings import Settings, declaration_of
from wattworth.core.storage.datafile import DataFile
from wattworth.models.contract import model_named
from wattworth.models.registry import MODULES
from wattworth.report.proposal.settings import ProposalSettings
from wattworth.scenario.config_folder import StudyConfig
from wattworth.scenario.layers import About
from wattworth.scenario.names import Listing
from wattworth.scenario.structure import Shape, shape_of
from wattworth.scenario.values import Values

ROOT = Path(__file__).resolve().parents[1]
GENERATED = "<!-- Written by `make docs`. Edit the source, not this page. -->"
NUMBER = {"type": ["number", "string"]}
BY_YEAR = {"type": "object", "patternProperties": {r"^\d{4}$": NUMBER}, "additionalProperties": False}
SCHEDULE_KEYS = {
    "value": {"anyOf": [NUMBER, BY_YEAR]},
    **{name: {"type": "string"} for name in ("file", "column", "unit", "currency")},
    **{name: bounds.json_schema() for name, bounds in NUMERIC_OPTIONS.items()},
    "fixed_at": {"const": "start_year"},
    "plain": {"const": True},
}


@cache
def docstrings(block: type[Settings]) -> dict[str, str]:
    """The text under each field, also of those that it inherits."""
    found = {}
    for base in reversed([base for base in block.__mro__ if issubclass(base, Settings)]):
        for field, text in pairwise(ast.parse(inspect.getsource(base)).body[0].body):
            if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr):
                found[field.target.id] = " ".join(text.value.value.split())
    return {spec.alias or name: found[name] for name, spec in block.model_fields.items()}


class ForEditors(GenerateJsonSchema):
    """A file may inherit any key or remove it with null, so none is required."""

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        """A block, with its docstrings."""
        made = super().model_schema(schema)
        made.pop("required", None)
        for name, field in made.get("properties", {}).items():
            options = field.get("anyOf") or [{k: v for k, v in field.items() if k not in ("title", "default")}]
            for each in options:
                if isinstance(entry := each.get("additionalProperties"), dict):
                    each["additionalProperties"] = {"anyOf": [entry, {"type": "null"}]}
            made["properties"][name] = {
                **({"title": field["title"]} if "title" in field else {}),
                "description": docstrings(schema["cls"])[name],
                "anyOf": [each for each in options if each != {"type": "null"}] + [{"type": "null"}],
            }
        return made


def json_schema() -> str:
    """The schema of a scenario or part."""
    blocks = [Scenario, Listing, About, *(model_named(kind).settings for kind in MODULES)]
    inputs = [(block, "validation", TypeAdapter(block)) for block in blocks]
    refs, schema = TypeAdapter.json_schemas(inputs, schema_generator=ForEditors)
    defined = schema["$defs"]
    top = defined.pop("Scenario")["properties"] | defined.pop("Listing")["properties"]
    top["model"]["anyOf"] = [*(refs[block, "validation"] for block in blocks[3:]), {"type": "null"}]
    parts = {"type": "object", "properties": {"parts": {"type": "array"}}, "required": ["parts"]}
    axis = {"anyOf": [*Values.__get_pydantic_json_schema__()["anyOf"], parts, {"type": "null"}]}
    top["sweep"] = {"description": "Dotted keys with their values.", "additionalProperties": axis}
    top["extends"] = {"description": "Parts, scenarios or presets. Later wins.", "type": ["string", "array"]}
    top["about"] = refs[About, "validation"]
    long_form = {"type": "object", "properties": SCHEDULE_KEYS, "additionalProperties": False}
    defined["Schedule"] = {"anyOf": [BY_YEAR, long_form]}
    whole = {"$schema": ForEditors.schema_dialect, "title": "A wattworth scenario", "type": "object"}
    whole |= {"properties": top, "additionalProperties": False, "$defs": defined}
    text = json.dumps(whole, indent=1, ensure_ascii=False)
    return text.replace('"$comment": "schedule"', '"$ref": "#/$defs/Schedule"') + "\n"


def table(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A Markdown table."""
    head = list(headers)
    lines = [head, ["---"] * len(head), *([cell.replace("|", r"\|") for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _is_clock(spec: FieldInfo) -> bool:
    return "clock_text" in repr((spec.metadata, spec.annotation))


def _choices(annotation: Any) -> list[Any]:
    if "Literal" in repr(getattr(annotation, "__origin__", "")):
        return list(get_args(annotation))
    return [choice for option in get_args(annotation)[:2] for choice in _choices(option)]


def _takes(shape: Shape, spec: FieldInfo) -> str:
    if shape.scheduled:
        return f"schedule{' of money' if shape.scheduled.money else ''}, {shape.scheduled.bounds.range}"
    if shape.bounds:
        kind = {Share: "share", Whole: "whole number"}.get(type(shape.bounds), "number")
        return f"{kind} {shape.bounds.range}"
    if shape.classes:
        return "block"
    if _is_clock(spec):
        return "clock time"
    if choices := _choices(spec.annotation):
        return ", ".join(f"`{choice}`" for choice in choices)
    if shape.entry:
        return "named entries" if "dict" in repr(spec.annotation) else "list"
    plain = {bool: "true or false", DataFile: "path", str: "text"}
    return next((words for kind, words in plain.items() if spec.annotation in (kind, kind | None)), "")


def _default(spec: FieldInfo) -> str:
    value = spec.default.dump() if isinstance(spec.default, Schedule | Settings) else spec.default
    if spec.is_required():
        return "required"
    if _is_clock(spec) and value is not None:
        return f"`{clock_text(value)}`"
    return (
        "" if value in (None, (), {}, "") else f"`{value:g}`" if isinstance(value, float) else f"`{json.dumps(value)}`"
    )


def _sections(block: type[Settings], key: str, seen: dict[type, str]) -> Iterator[str]:
    rows, below = [], []
    for name, spec in block.model_fields.items():
        name = spec.alias or name
        shape, child = shape_of(block).child(name), f"{key}.{name}".lstrip(".")
        takes = _takes(shape, spec)
        if shape.entry:
            shape, child = shape.entry, f"{child}.{'NAME' if 'dict' in repr(spec.annotation) else 'N'}"
        for inner in (inner for inner in shape.classes if inner is not Settings):
            if inner in seen:
                takes += f", as `{seen[inner]}`"
            else:
                kind = (
                    f" of kind {_choices(inner.model_fields['kind'].annotation)[0]}" if len(shape.classes) > 1 else ""
                )
                seen[inner] = child + kind
                below.append((inner, child))
        declared = declaration_of(spec)
        meaning = docstrings(block)[name] + (f" Unit: {declared.unit}." if declared.unit else "")
        rows.append((f"`{name}`{' †' * declared.varies}", takes, _default(spec), meaning))
    yield table(("Key", "Takes", "Default", "Meaning"), rows)
    for inner, child in below:
        yield f"{'###' if key else '##'} `{seen[inner]}`"
        yield from _sections(inner, child, seen)


def settings_page() -> str:
    """Every key of a scenario."""
    seen: dict[type, str] = {}
    parts = [
        "# Settings",
        GENERATED,
        "Every key of a scenario. [Scenarios](scenarios.md) explains `extends`, tables, shares and schedules.",
        "Designs of `prosumer` that differ only in keys marked † share one call, so thousands of them are quick.",
        "## Top level",
        *_sections(Scenario, "", seen),
    ]
    for kind in MODULES:
        parts += [f"## `model` of kind {kind}", *_sections(model_named(kind).settings, "model", seen)]
    parts += ["## How a scenario is shown", *_sections(Listing, "", seen), "## `about`", *_sections(About, "", seen)]
    parts += ["## `config/proposals/NAME.yaml`", *_sections(ProposalSettings, "", seen)]
    return "\n\n".join([*parts, "## `config/config.yaml`", *_sections(StudyConfig, "", seen)]) + "\n"


def catalogue_page() -> str:
    """Every metric, ledger item and column."""

    def terms(listed: Iterable[Term]) -> str:
        return table(("Name", "Unit", "Meaning"), ((f"`{t.name}`", t.unit, t.meaning) for t in dict.fromkeys(listed)))

    models = [model_named(kind) for kind in MODULES]
    metrics = (*catalogue.FINANCE_METRICS, *catalogue.ENERGY_METRICS)
    elsewhere = {*metrics, *(term for model in models for term in (*model.metrics, *model.items))}
    columns = [term for term in vars(catalogue).values() if isinstance(term, Term) and term not in elsewhere]
    parts = ["# Metrics, ledger items and columns", GENERATED, "In a unit, `currency` stands for the scenario's."]
    parts += ["## Metrics of every model", terms(metrics), "## Columns of every model", terms(columns)]
    for kind, model in zip(MODULES, models, strict=True):
        parts.append(f"## `{kind}`")
        for title, listed in (("Metrics", model.metrics), ("Ledger items", model.items), ("Columns", model.columns)):
            parts += [f"### {title}", terms(listed)] if listed else []
    return "\n\n".join([*parts, "## Studies", terms(STUDY_TERMS)]) + "\n"


FILES = {
    "config/scenario.schema.json": json_schema,
    "docs/reference/settings.md": settings_page,
    "docs/reference/catalogue.md": catalogue_page,
}

if __name__ == "__main__":
    for path, make in FILES.items():
        (ROOT / path).write_text(make(), encoding="utf-8")
