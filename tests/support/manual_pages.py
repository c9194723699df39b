"""The code blocks of the manual."""

import re
from dataclasses import dataclass

from support.studies_on_disk import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    text: str
    path: str | None
    """The file that the paragraph before it names."""


def blocks_of(page):
    content = page.read_text(encoding="utf-8")
    for match in _BLOCK.finditer(content):
        before = content[: match.start()]
        named = re.findall(r"`((?:config|data)/[\w/.-]+\.\w+)`", before.rstrip().rpartition("\n\n")[2])
        place = f"{page.relative_to(CHECKOUT)}:{before.count(chr(10)) + 1}"
        yield Block(place, match[1], match[2], named[0] if named else None)
