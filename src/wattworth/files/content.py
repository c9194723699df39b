"""A file's bytes once unpacked, and its text in whatever encoding it was saved."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable
from typing import IO, Any, NoReturn, TypeVar

from wattworth.core.errors import InputError, Problem
from wattworth.core.storage.datafile import MAX_FILE_BYTES, DataFile

DAMAGED_ARCHIVE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile, OverflowError)
T = TypeVar("T")
_PIECE_BYTES = 1 << 22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnsettledError(InputError):
    """A file could be read in several ways. `options` are the settings for a likely one."""

    options: dict[str, Any]


def leave_open(place: str, what: str, fix: str, **options: Any) -> NoReturn:
    """Refuse a data file until a setting such as these says how to read it."""
    error = UnsettledError(Problem(what, fix, place=place))
    error.options = options
    raise error


def reject(place: str, what: str, fix: str) -> NoReturn:
    """Refuse a data file."""
    raise InputError(Problem(what, fix, place=place))


def first_reading(
    readers: Iterable[Callable[..., T | None]], name: str, kind: str, fix: str, *content: Any
) -> T | None:
    """What the first format that knows a file makes of it. `kind` names it by its `{module}` or `{Module}`."""
    for reader in readers:
        try:
            if (found := reader(*content)) is not None:
                return found
        # A module reads its format as it is documented, and any of these means that the file is not so.
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            module = reader.__module__.rpartition(".")[2].replace("_", " ")
            why = str(error) if type(error) is ValueError else f"a part of it is missing or misplaced ({error})"
            reject(name, f"The file looks like {kind.format(module=module, Module=module.title())}, but {why}.", fix)
    return None


def unpacked(file: DataFile) -> bytes:
    """The file's bytes, out of their gzip or one-file zip. A workbook stays as it is."""
    content = file.read_bytes()
    try:
        if content.startswith(b"\x1f\x8b"):
            # Counted first and not kept, since the size that a gzip states can be false.
            _check_size(gzip.GzipFile(fileobj=io.BytesIO(content)), file.name)
            content = gzip.decompress(content)
        return _out_of_zip(content, file.name) if content.startswith(b"PK\x03\x04") else content
    except DAMAGED_ARCHIVE:
        reject(file.name, "The file is packed, but damaged or cut short.", "Download or save it again.")


def check_unpacked_size(size: int, name: str) -> None:
    """Refuse content that would pass the limit."""
    if size > MAX_FILE_BYTES:
        what = f"Once unpacked, the file is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB."
        reject(name, what, "Keep only the years and columns that you need.")


def _check_size(stream: IO[bytes] | gzip.GzipFile, name: str) -> None:
    size = 0
    while piece := stream.read(_PIECE_BYTES):
        size += len(piece)
        check_unpacked_size(size, name)


def _out_of_zip(content: bytes, name: str) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = [item for item in archive.infolist() if not item.is_dir() and not item.filename.startswith("__MACOSX")]
    check_unpacked_size(sum(member.file_size for member in members), name)
    for member in members:
        # This fails on a member that is longer than it claims, which the workbook library would unpack in full.
        _check_size(archive.open(member), name)
    if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
        return content
    if len(members) != 1:
        reject(name, f"This is a zip archive of {len(members)} files.", "Unpack it, and name the file that you need.")
    inner = archive.read(members[0])
    if inner.startswith(b"PK\x03\x04") and b"[Content_Types].xml" not in inner:
        reject(name, "This is a zip archive within another.", "Unpack it, and name the file that you need.")
    return _out_of_zip(inner, name) if inner.startswith(b"PK\x03\x04") else inner


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = _wide_encoding(content)
    if encoding is None:
        try:
            return content.decode("utf-8-sig"), "UTF-8"
        except UnicodeDecodeError:
            encoding = _single_byte_encoding(content[:200_000])
    return content.decode(encoding, errors="replace"), encoding.upper() if encoding.startswith("utf") else encoding


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _single_byte_encoding(head: bytes) -> str:
    # A statistical detector has too little to go on: these files are digits under a dozen words.
    # Cyrillic words consist of high bytes alone, while Latin ones mix them with ASCII letters.
    cyrillic = len(re.findall(rb"[\xaa\xaf\xb2\xb3\xba\xbf-\xff]{3}", head))
    latin = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][a-z]", head))
    if cyrillic > latin:
        return "cp1251"
    polish = re.search(rb"[A-Za-z][\x9c\x9f\xb9\xbf]|[\xb3\x8c\x8f\xa3][a-z]|[a-z]\xb3[a-z]", head)
    return "cp1250" if polish else "cp1252"
