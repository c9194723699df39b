"""Stored messages name files by their tokens. These get the user's paths back."""

import re
from collections.abc import Mapping
from dataclasses import replace

from wattworth.core.storage.datafile import TOKEN_PREFIX
from wattworth.core.text import Note, Text

_TOKEN = re.compile(rf"{TOKEN_PREFIX}([0-9a-f]{{64}})")


class Paths:
    """Made from the hash of each file, by its path."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self._by_hash = {sha256: path for path, sha256 in reversed(list(files.items()))}

    def in_string(self, message: str) -> str:
        """A message with paths for tokens."""
        return _TOKEN.sub(lambda match: self._by_hash.get(match[1], match[0]), message)

    def in_note(self, note: Note) -> Note:
        """A note with paths for tokens."""
        return replace(note, text=self._in_text(note.text), file=self.in_string(note.file))

    def _in_text(self, text: Text) -> Text:
        values = (
            (name, self._in_text(v) if isinstance(v, Text) else self.in_string(v) if isinstance(v, str) else v)
            for name, v in text.values
        )
        return Text(text.template, tuple(values))
