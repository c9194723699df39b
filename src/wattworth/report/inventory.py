"""What there is to translate. `python -m wattworth.report.inventory` lists the faults of each catalogue."""

import argparse
import ast
import re
import sys
from collections.abc import Iterator, Mapping
from io import BytesIO
from pathlib import Path
from string import Formatter

import babel
from babel.messages import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment, nodes
from ruamel.yaml import YAML

from wattworth.report.locales import messages

PACKAGE = Path(__file__).resolve().parents[1]
_CONTEXTS = {"messages": None, "units": "unit", "presets": "preset"}
_COUNTED = re.compile(r"\{count\b|\{years\} years|^[^{]*\{(\w+)[^}]*\} \1\b")
"""A template that needs plural forms: it has `{count}` or `{years} years`, or its first value is as in the latter."""
_CHANGING_HEADERS = re.compile(rb'^"(POT-Creation-Date|PO-Revision-Date|Generated-By): .*\n', re.MULTILINE)
_UNIT_TABLE = "UNITS"
"""The name of any mapping whose values are units that are chosen at run time."""


def wanted(package: Path = PACKAGE) -> dict[str, set[str]]:
    """The English texts of each kind."""
    code = [node for path in package.rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    built_in = {*messages.MONTH_NUMBERS, messages.DAY_OF_MONTH, messages.UNIT}
    return {
        "messages": {*_messages_in_code(code), *_messages_in_templates(package)} - built_in,
        "units": set(_units(code)) - {""},
        "presets": set(_preset_texts(package)) - {""},
    }


def faults(path: Path, texts: Mapping[str, set[str]]) -> Iterator[str]:
    """A line for each entry of a catalogue that is missing, unused or wrong."""
    catalogue, keys = _read(path, texts)
    categories = messages.plural_categories(babel.Locale.parse(catalogue.locale))
    if catalogue.num_plurals != len(categories):
        yield f"Plural-Forms needs nplurals={len(categories)}, for {', '.join(categories)}"
    if path.stem != "en":
        yield from (f"missing: {english!r}" for context, english in keys if catalogue.get(english, context) is None)
    for entry in (entry for entry in catalogue if entry.id):
        english, forms = messages.forms_of(entry)
        if (entry.context, english) not in keys:
            yield f"unused: {english!r}"
        elif entry.fuzzy or not all(forms):
            yield f"{'fuzzy' if entry.fuzzy else 'empty'}: {english!r}"
        elif any(_placeholders(form, entry.context) != _placeholders(english, entry.context) for form in forms):
            yield f"other placeholders: {english!r}"
        elif any(form.count("\n") != english.count("\n") for form in forms):
            yield f"another line break: {english!r}"


def update(path: Path, texts: Mapping[str, set[str]]) -> None:
    """Add empty entries for the missing, drop the unused, and sort. English lists only what it prints differently."""
    catalogue, keys = _read(path, texts)
    entries = {(entry.context, messages.forms_of(entry)[0]): entry for entry in catalogue if entry.id}
    for context, english in entries:
        catalogue.delete(english, context)
    for context, english in keys:
        if (context, english) in entries:
            catalogue[english] = entries[context, english]
        elif path.stem != "en":
            catalogue.add((english, english) if _COUNTED.search(english) else english, context=context)
    for entry in catalogue:
        # Babel guesses these flags, and editors then refuse "10% of" or "{count:,}" as bad formats.
        entry.flags -= {"python-format", "python-brace-format"}
    written = BytesIO()
    write_po(written, catalogue, width=0, no_location=True)
    path.write_bytes(_CHANGING_HEADERS.sub(b"", written.getvalue()).rstrip() + b"\n")


def _read(path: Path, texts: Mapping[str, set[str]]) -> tuple[Catalog, list[tuple[str | None, str]]]:
    """A catalogue, and the entries that it should have. Which currency signs it overrides is its own choice."""
    catalogue = messages.read_catalogue(path)
    keys = [(context, english) for kind, context in _CONTEXTS.items() for english in sorted(texts.get(kind, ()))]
    return catalogue, keys + [(entry.context, str(entry.id)) for entry in catalogue if entry.context == "currency"]


def _placeholders(words: str, context: str | None) -> set[tuple[str, str | None]] | None:
    """Each value with its format, or None if the braces do not pair. In a unit, the word `currency` is one."""
    template = words.replace("currency", "{currency}") if context == "unit" else words
    try:
        return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}
    except ValueError:
        return None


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
    keywords = (keyword for call in _calls(code, "Term", "Axis", "setting") for keyword in call.keywords)
    places = [keyword.value for keyword in keywords if keyword.arg == "unit"]
    places += [unit for call in _calls(code, "Term", "Axis") for unit in call.args[1:2]]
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
    parser = argparse.ArgumentParser(description="List what is missing, unused or wrong in each catalogue.")
    parser.add_argument("--update", action="store_true", help="first add empty entries, drop the unused, and sort")
    updating, texts, lines = parser.parse_args().update, wanted(), []
    for path in sorted(messages.FOLDER.glob("*.po")):
        if updating:
            update(path, texts)
        lines += [f"{path.name}: {fault}\n" for fault in faults(path, texts)]
    sys.stdout.writelines(lines)
    return bool(lines)


if __name__ == "__main__":
    sys.exit(main())
