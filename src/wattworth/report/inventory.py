"""What there is to translate. `python -m wattworth.report.inventory` lists the faults of each catalogue."""

import ast
import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from string import Formatter

from jinja2 import Environment, nodes
from ruamel.yaml import YAML

from wattworth.report.locales.messages import FORMS, LANGUAGES, Locale, locale_for

PACKAGE = Path(__file__).resolve().parents[1]
_WITH_UNIT = ("Term", "Axis")
_UNIT_TABLE = "UNITS"
"""The name of any mapping whose values are units that are chosen at run time."""


def wanted(package: Path = PACKAGE) -> dict[str, set[str]]:
    """The English texts of each section of a catalogue."""
    code = [node for path in package.rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    return {
        "messages": {*_messages_in_code(code), *_messages_in_templates(package)},
        "units": set(_units(code)) - {""},
        "presets": set(_preset_texts(package)) - {""},
    }


def faults(locale: Locale, texts: Mapping[str, set[str]]) -> Iterator[str]:
    """A line for each entry that is missing, unused or wrong. A missing one reads as TOML, ready to be filled in."""
    for section, english in texts.items():
        entries: Mapping[str, str] = getattr(locale, section)
        if locale.language != "en":
            yield from (f'[{section}] missing: {_quoted(text)} = ""' for text in sorted(english - set(entries)))
        yield from (f"[{section}] unused: {_quoted(text)}" for text in sorted(set(entries) - english))
        yield from (f"[{section}] empty: {_quoted(text)}" for text, words in entries.items() if not words)
    for template, words in locale.messages.items():
        if _placeholders(template) != _placeholders(words):
            yield f"[messages] other placeholders: {_quoted(template)}"
    plurals = [*locale.units.values(), *(spec for words in locale.messages.values() for _, spec in _fields(words))]
    for forms in plurals:
        if FORMS in forms and len(forms.split(FORMS)) != locale.grammar.form_count:
            yield f"not {locale.grammar.form_count} plural forms: {_quoted(forms)}"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _fields(template: str) -> list[tuple[str, str]]:
    return [(name, spec or "") for _, name, spec, _ in Formatter().parse(template) if name is not None]


def _placeholders(template: str) -> set[tuple[str, str]]:
    """Each value with its format. A plural form may follow any of them."""
    fields = _fields(template)
    shown = {(name, spec) for name, spec in fields if FORMS not in spec}
    return shown | {(name, FORMS) for name, _ in fields if name not in dict(shown)}


def _calls(code: list[ast.AST], *names: str) -> Iterator[ast.Call]:
    for node in code:
        if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in names:
            yield node


def _messages_in_code(code: list[ast.AST]) -> Iterator[str]:
    for call in _calls(code, "say"):
        if not isinstance(call.args[0], ast.Constant):
            raise ValueError(f"{ast.unparse(call)} cannot be translated, because its template is not a literal.")
        yield str(call.args[0].value)


def _messages_in_templates(package: Path) -> Iterator[str]:
    for path in package.rglob("*.html"):
        for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            if isinstance(call.node, nodes.Name) and call.node.name == "say":
                yield call.args[0].as_const()


def _units(code: list[ast.AST]) -> Iterator[str]:
    places: list[ast.expr] = []
    for call in _calls(code, *_WITH_UNIT):
        places += [*call.args[1:2], *(keyword.value for keyword in call.keywords if keyword.arg == "unit")]
    for node in code:
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Dict):
            places += node.value.values if ast.unparse(node.targets[0]).endswith(_UNIT_TABLE) else []
    yield from (str(place.value) for place in places if isinstance(place, ast.Constant))


def _preset_texts(package: Path) -> Iterator[str]:
    for path in (package / "presets").rglob("*.yaml"):
        about = YAML(typ="safe").load(path).get("about", {})
        yield from (about.get(key, "") for key in ("title", "source", "note"))


def main() -> int:
    """Print every fault, and exit with 1 if there is one."""
    texts = wanted()
    lines = [f"{language}: {fault}\n" for language in LANGUAGES for fault in faults(locale_for(language), texts)]
    sys.stdout.writelines(lines)
    return bool(lines)


if __name__ == "__main__":
    sys.exit(main())
