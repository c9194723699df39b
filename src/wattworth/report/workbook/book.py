"""A workbook whose sheets have safe names, and whose text is only ever text."""

import re
from dataclasses import dataclass, field
from typing import Any

from wattworth.core.text import Label
from wattworth.report.locales.messages import Locale

LONGEST_NAME = 31
"""Excel's limit, in UTF-16 units."""
_FORBIDDEN = re.compile("[\\\\/*?:\\[\\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": "#0F3554"},
    "aside": {"font_color": "#566372"},
    "strong": {"bold": True},
    "head": {"bold": True, "text_wrap": True, "valign": "top", "font_color": "#FFFFFF", "bg_color": "#0F3554"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF8E8", "border": 1, "border_color": "#DDE2E8"},
}


@dataclass
class Book:
    """An open xlsxwriter workbook, in one language."""

    workbook: Any
    locale: Locale
    _taken: set[str] = field(default_factory=lambda: {"history"})
    """Excel ignores case in sheet names, and keeps `History` for itself."""
    _formats: dict[tuple[str, str, str], Any] = field(default_factory=dict)

    def add_sheet(self, wanted: str, ending: str = "") -> Any:
        """A new sheet, named as nearly as Excel allows. The ending is kept whole."""
        cleaned = _FORBIDDEN.sub("_", wanted)
        room = LONGEST_NAME - len(ending)
        name, copy = _cut(cleaned, room) + ending, 1
        while name.casefold() in self._taken:
            copy += 1
            name = f"{_cut(cleaned, room - len(str(copy)) - 1)}~{copy}{ending}"
        self._taken.add(name.casefold())
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)
        return sheet

    def format(self, look: str = "plain", number: str = "General", align: str = "") -> Any:
        """A cell format, made once."""
        if (key := (look, number, align)) not in self._formats:
            aligned = {"align": align} if align else {}
            self._formats[key] = self.workbook.add_format({**_LOOKS[look], "num_format": number, **aligned})
        return self._formats[key]

    def text(self, sheet: Any, row: int, column: int, label: Label, look: str = "plain", align: str = "") -> None:
        """Write a message or a user's text."""
        words, cell_format = self.locale.text(label), self.format(look, align=align)
        if words.startswith("<r>"):
            # xlsxwriter would take this for rich text, and copy it into the file unescaped.
            sheet.write_rich_string(row, column, words[0], self.format(), words[1:], cell_format)
        elif words:
            sheet.write_string(row, column, words, cell_format)


def _cut(name: str, length: int) -> str:
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", errors="ignore").strip("' ") or "_"
