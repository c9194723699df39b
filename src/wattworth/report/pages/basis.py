"""What an answer rests on, sorted for its page: settings, presets, data files and credits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from wattworth.core.text import Label, Note, Text, say
from wattworth.report.locales.messages import Locale
from wattworth.report.views import ScenarioView
from wattworth.scenario.assumptions import Assumption

LONGEST_VALUE = 240
_URL = re.compile(r"""(https?://[^\s<>"']*[^\s<>"'.,;:)])""")
_GENERAL = say("Project")
CERTAINTY = {"confirmed": say("confirmed"), "reported": say("reported"), "unconfirmed": say("unconfirmed")}
KINDS = {
    "guess": say("Guessed"),
    "repair": say("Repaired"),
    "warning": say("Warning"),
    "credit": say("Credit"),
    "synthetic": say("Synthetic weather"),
}


@dataclass(frozen=True)
class FileNotes:
    """A data file and what was noted of it. Notes that belong to no file have an empty path."""

    path: str
    sha256: str
    notes: list[Note]


def by_block(assumptions: Iterable[Assumption]) -> dict[Text, list[Assumption]]:
    """The settings under the title of their top-level block."""
    blocks: dict[Text, list[Assumption]] = {}
    for assumption in assumptions:
        blocks.setdefault(assumption.block or _GENERAL, []).append(assumption)
    return blocks


def within(label: Label, block: Text) -> Label:
    """A label that stands under its block's title need not repeat that."""
    values = dict(label.values) if isinstance(label, Text) else {}
    own = values.get("setting")
    if isinstance(label, str) or not isinstance(own, Text):
        return label
    if values.get("owner") == block:
        return own
    return Text(label.template, tuple((values | {"setting": within(own, block)}).items()))


def omissions(assumptions: Iterable[Assumption]) -> list[Label]:
    """Each kind among them once."""
    return list(dict.fromkeys(each.omitted.words for each in assumptions if each.omitted))


def value_words(value: Any, locale: Locale) -> str:
    """A setting's written value with local numbers. A long table is cut short, since `scenario.yaml` holds it."""
    words = locale.text(_worded(value, locale, nested=False))
    return words if len(words) <= LONGEST_VALUE else words[:LONGEST_VALUE].rpartition(" ")[0] + " …"


def _worded(value: Any, locale: Locale, nested: bool = True) -> Label:
    if isinstance(value, dict):
        inner = "; ".join(f"{key}: {locale.text(_worded(entry, locale))}" for key, entry in value.items())
        return f"{{{inner}}}" if nested else inner
    if isinstance(value, list | tuple):
        inner = "; ".join(locale.text(_worded(entry, locale)) for entry in value)
        return f"[{inner}]" if nested else inner
    if value is None or isinstance(value, bool):
        return {None: say("off"), True: say("yes"), False: say("no")}[value]
    if isinstance(value, int | float):
        # Four digits may be a calendar year.
        return locale.number(value, ",.12g" if abs(value) >= 10_000 else ".12g")
    percent = re.fullmatch(r"(-?\d+\.\d+) ?%", str(value))
    return locale.number(float(percent[1]), ".12g") + "%" if percent else str(value)


def changed_labels(view: ScenarioView, preset: str) -> list[Label]:
    """The settings in which the scenario departs from a preset, whose note may then no longer hold."""
    keys = view.changed_presets.get(preset, ())
    return list(dict.fromkeys(each.label for each in view.assumptions if each.key in keys))


def sources(view: ScenarioView) -> list[FileNotes]:
    """Each data file with its notes, and then the notes of no file."""
    notes = list(dict.fromkeys((*view.result.notes, *view.cautions)))
    paths = sorted({*view.files, *(note.file for note in notes)}, key=lambda path: (not path, path))
    return [FileNotes(path, view.files.get(path, ""), [note for note in notes if note.file == path]) for path in paths]


def split_at_links(words: str) -> list[str]:
    """Plain text and web addresses in turn, starting with text."""
    return _URL.split(words)
