"""A firm's logo: which kind of picture it is, and whether a proposal can hold it."""

import io
import warnings
from typing import NoReturn
from xml.etree import ElementTree

from wattworth.core.errors import Problem, refuse
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say

MOST_BYTES, MOST_PIXELS = 2_000_000, 16_000_000
MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}
_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg"}
_FIX = "Save it as a PNG or JPEG about 600 pixels wide, or as an SVG."


def format_of(content: bytes) -> str:
    """By its first bytes, since a file's name may mislead."""
    return next((name for start, name in _SIGNATURES.items() if content.startswith(start)), "svg")


def checked_logo(file: DataFile) -> DataFile:
    """The file, unless it is too large or no picture."""

    def reject(why: str) -> NoReturn:
        plain = say(
            "Choose a PNG, JPEG or SVG picture of up to {size:g} MB, about 600 pixels wide.", size=MOST_BYTES / 1e6
        )
        refuse(Problem(f"names {file.name}, which {why}.", _FIX, plain=plain))

    if len(content := file.read_bytes()) > MOST_BYTES:
        reject(f"has {len(content) / 1e6:.1f} MB, but the limit is {MOST_BYTES / 1e6:g} MB")
    if format_of(content) == "svg":
        if not _is_svg(content):
            reject("is not a PNG, JPEG or SVG picture")
    elif (pixels := _pixels(content)) is None:
        reject("is damaged")
    elif pixels > MOST_PIXELS:
        reject(f"has more than {MOST_PIXELS // 10**6} million pixels")
    return file


def _is_svg(content: bytes) -> bool:
    try:
        return ElementTree.fromstring(content).tag == "{http://www.w3.org/2000/svg}svg"
    except (ElementTree.ParseError, ValueError, LookupError):
        return False


def _pixels(content: bytes) -> float | None:
    """None if it cannot be decoded. One with too many is not tried."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as picture:
            if (pixels := picture.width * picture.height) <= MOST_PIXELS:
                picture.load()
            return pixels
    except Image.DecompressionBombError:
        return float("inf")
    except (OSError, SyntaxError, ValueError):
        return None
