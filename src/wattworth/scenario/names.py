"""How a scenario is named and listed: which names are allowed, their order, their folders, and what is shown."""

import re
import unicodedata

from wattworth.core.errors import Problem
from wattworth.core.settings import Settings
from wattworth.core.storage.digest import digest

_UNSAFE_IN_A_FOLDER = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|%]|^[. ]|[. ]$')
_MAX_FOLDER_BYTES = 150
_NUMBER = re.compile(r"((?:(?<==)-)?\d+(?:\.\d+)?)")


def name_problem(name: str) -> Problem | None:
    """Why a scenario cannot have this name, if it cannot."""
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        return Problem(f"is {name!r}, which holds a control character.", "Write it on one line, in UTF-8.", "name")
    if name.startswith(("/", "\\")) or {".", ".."} & set(re.split(r"[/\\]", name)):
        return Problem(f"is {name}, which reads as a path.", "Use a plain name, such as roof-south.", "name")
    return None


def folder_of(name: str) -> str:
    """One safe folder name: the scenario's own, with what a file system would refuse written as %XX."""
    folder = _UNSAFE_IN_A_FOLDER.sub(lambda match: f"%{ord(match[0]):02X}", name)
    if len(folder.encode()) <= _MAX_FOLDER_BYTES:
        return folder
    return f"{folder.encode()[: _MAX_FOLDER_BYTES - 21].decode(errors='ignore')}~{digest(name)}"


def order_of(name: str) -> tuple[list[str | float], str]:
    """A sort key that puts farm-5 before farm-20."""
    return [float(part) if index % 2 else part for index, part in enumerate(_NUMBER.split(name))], name


class Listing(Settings):
    """The keys of a scenario that say how it is shown."""

    detail: bool | None = None
    """Whether it gets its own folder, figures and page. A YAML scenario does, and any member of a group of up to 24."""
    group: str | None = None
    """Scenarios that share this name are compared with each other."""
    chart: tuple[str, ...] | None = None
    """Beside `sweep`, the metrics to chart against its keys. By default, the NPV."""
