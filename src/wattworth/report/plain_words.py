"""Messages for a reader who never sees the scenario: without advice to its author, and with labels for keys."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from wattworth.analyses.setting_words import metric_terms
from wattworth.core.calendar.zones import zone_names
from wattworth.core.catalogue import Term
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.text import Label, Note, Text, say
from wattworth.report.locales.messages import Locale
from wattworth.scenario.labels import CHOICES, SWITCHES, key_label, labels_by_name

_WORD = r"[a-z][a-z0-9_]*"
_KEY = rf"(?<![\w/.-])({_WORD}(?:\.[\w-]+)*)(?:: (true|false|null|{_WORD}(?=[,.]|$)))?"
_ANY_KEY, _ZONE = re.compile(_KEY), re.compile(r"\b[A-Z][A-Za-z]+/[\w/+-]+")
_HOLDING_KEYS = ("key", "keys", "whole", "metric", "other", "blocks", "design", "settings")
"""A message's values under these names are keys, also where they look like plain words."""
_SWITCHES = SWITCHES | {"null": say("off")}
_DECIMAL = re.compile(r"(?<== )-?\d+(\.\d+)?")


@dataclass(frozen=True)
class PlainWords:
    """The reader's language, and the model whose keys may be named."""

    locale: Locale
    model: str

    def __call__(self, label: Label) -> str:
        """It is empty for a message that is all advice."""
        if isinstance(label, str):
            return label
        return self.keyless(self._brief.text(self._with_labels(label))).strip()

    def of_notes(self, notes: Iterable[Note]) -> list[str]:
        """Each that says anything to a reader, once."""
        return list(dict.fromkeys(filter(None, (self(note.text) for note in notes))))

    def keyless(self, words: str, every_word: bool = False) -> str:
        """Text in the reader's language, with a label for each key and metric, and a place for each time zone."""
        return self.places(_ANY_KEY.sub(lambda found: self._labelled(found, every_word), words))

    def places(self, words: str) -> str:
        """Only the latter."""
        return _ZONE.sub(lambda zone: self.locale.city(zone[0]) if zone[0] in zone_names() else zone[0], words)

    @cached_property
    def _brief(self) -> Locale:
        return replace(self.locale, advises=False)

    @cached_property
    def _kind(self) -> str | None:
        return None if self.model in ("", ENERGY_ONLY) else self.model

    @cached_property
    def _terms(self) -> dict[str, Term]:
        return metric_terms(self._kind)

    def _with_labels(self, text: Text, are_keys: bool = False) -> Text:
        def plain(name: str, value: Label | float) -> Label | float:
            is_key = are_keys or name in _HOLDING_KEYS
            if isinstance(value, Text):
                return self._with_labels(value, is_key and value.template == "{first}, {second}")
            if not (is_key and isinstance(value, str)):
                return value
            return _DECIMAL.sub(lambda number: self.locale.number(float(number[0]), ".12g"), self.keyless(value, True))

        return Text(text.template, tuple((name, plain(name, value)) for name, value in text.values))

    def _labelled(self, found: re.Match[str], every_word: bool) -> str:
        key, value = found.groups()
        if not (every_word or "_" in key or "." in key or value in _SWITCHES):
            return found[0]
        if (label := self._label(key)) is None:
            return found[0]
        if value is not None:
            label = say("{owner}: {setting}", owner=label, setting=_SWITCHES.get(value) or CHOICES.get(value, value))
        return self.locale.text(say("‘{label}’", label=label))

    def _label(self, key: str) -> Label | None:
        if term := self._terms.get(key):
            return term.label
        if str(label := key_label(self._kind, key)) != key:
            return label
        return CHOICES.get(key) or labels_by_name(self._kind).get(key.rpartition(".")[2])
