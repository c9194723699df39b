"""A quick look at a file's first bytes: could it be a typical year, which has no year of its own?

Planning asks this for every scenario, so nothing heavy is imported. A wrong yes only costs some sharing.
"""

import re
import zlib
from functools import lru_cache
from pathlib import Path

from wattworth.core.storage.datafile import DataFile

_HEAD_BYTES = 16_384
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = re.compile(
    rb"\A\W*location\b|date \(mm/dd/yyyy\)|time\(utc\)|months_selected|tmy|location id|\A\W*source\W"
    rb"|^ *\d{5} .{22} .. +-?\d+ [ns]|\b2059-[01]",
    re.IGNORECASE | re.MULTILINE,
)


def may_be_typical(file: DataFile) -> bool:
    """Whether the file starts like EPW, TMY2, TMY3, SAM or PVGIS's or Solcast's typical year, or is a workbook."""
    return file.path is not None and _starts_as_typical(file.path, file.sha256)


@lru_cache(maxsize=1024)
def _starts_as_typical(path: Path, sha256: str) -> bool:
    try:
        with path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
        if head.startswith(b"\x1f\x8b"):
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
    except (OSError, zlib.error):
        return True
    # Without its zero bytes, UTF-16 shows the same marks.
    return head.startswith(_WORKBOOKS) or _MARKS.search(head.replace(b"\0", b"")) is not None
