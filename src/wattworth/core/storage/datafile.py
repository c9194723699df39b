"""A user's data file, known by its content."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from wattworth.core.errors import ChangedFileError, InputError, NoSuchName, Problem, refuse
from wattworth.core.storage.digest import digest_of

MAX_FILE_BYTES = 500_000_000
TOKEN_PREFIX = "sha256:"
Kind: TypeAlias = Literal["money", "exchange", "share", "number"]


@dataclass(frozen=True)
class DataFile:
    """The bytes that a scenario was planned with.

    `name` is for messages alone. In a job it is the token, which publishing turns back into the user's
    path, so a stored result holds no path and a reader cannot depend on a file's extension.
    """

    sha256: str
    name: str = field(compare=False)
    path: Path | None = field(compare=False)
    held: bytes = field(default=b"", compare=False, repr=False)
    """The content of one that has no path, since it was made in memory."""

    @classmethod
    def holding(cls, content: bytes, name: str) -> "DataFile":
        """Bytes that are read as a file would be, and are written nowhere."""
        return cls(hashlib.sha256(content).hexdigest(), name, None, content)

    @classmethod
    def at(cls, path: Path, name: str = "") -> "DataFile":
        """Hash the file that is at `path` now."""
        name = name or str(path)
        try:
            if not path.is_file():
                what = "This is a folder, not a file." if path.is_dir() else "There is no such file."
                raise InputError(Problem(what, "Check the file's name and folder.", place=name))
            if (size := path.stat().st_size) > MAX_FILE_BYTES:
                what = f"The file has {size / 1e6:,.0f} MB, but the limit is {MAX_FILE_BYTES / 1e6:.0f} MB."
                raise InputError(Problem(what, "Keep only the years and columns that you need.", place=name))
            return cls(digest_of(path), name, path)
        except OSError as error:
            what = f"The file cannot be read: {error.strerror}."
            raise InputError(Problem(what, "Check its name and permissions.", place=name)) from error

    @property
    def token(self) -> str:
        """What stands for the file in keys and job specs."""
        return TOKEN_PREFIX + self.sha256

    def read_bytes(self) -> bytes:
        """The planned bytes, and no others."""
        content = self.path.read_bytes() if self.path else self.held
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise ChangedFileError(f"{self.name} changed while it was in use. Run again.")
        return content

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        as_token = core_schema.plain_serializer_function_ser_schema(lambda file: file.token)
        return core_schema.with_info_plain_validator_function(_find, serialization=as_token)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"type": "string", "format": "path"}


@dataclass(frozen=True)
class Wanted:
    """What a schedule expects of a column: money, an exchange rate, a share, or some other number."""

    kind: Kind
    currency: str | None = None
    is_scaled: bool = False
    """Whether the schedule gives its own scale, and so answers for a header's thousands."""
    unit: str | None = None
    """The unit that the schedule states, which wins over the header's."""
    per: str = ""
    """What the key's money buys, as its name spells it: kw, kwh, l, month, year or unit."""


@dataclass(frozen=True)
class YearlyColumn:
    """A column's values by year, and what its header or cells say of their unit."""

    values: dict[int, float]
    currency: str | None = None
    to_kwh: float | None = None
    """If it is a price of energy, as per MWh or in cents per kWh, what turns it into whole money per kWh."""
    to_key: float = 1.0
    """If it is a price per W, MW or Wh, what turns it into one per kW or kWh. A scale may hold this factor instead."""


class FileSource(Protocol):
    """The context of validation: it turns the paths in settings into files."""

    def find(self, path: str) -> DataFile:
        """The file that a setting names."""

    def read_years(self, file: DataFile, column: str | None, wanted: Wanted) -> YearlyColumn:
        """One column of a table, by its `year` column."""


def _find(value: object, info: core_schema.ValidationInfo) -> DataFile:
    if isinstance(value, DataFile):
        return value
    if not isinstance(value, str | Path) or not str(value).strip():
        refuse(Problem(f"is {value!r}, but it must be a file's path.", "Write a path such as data/weather.csv."))
    source: FileSource | None = info.context
    try:
        return source.find(str(value)) if source else DataFile.at(Path(value))
    except InputError as error:
        refuse(*(NoSuchName(f"names {value}. {problem.what}", problem.fix) for problem in error.problems))


@dataclass(frozen=True)
class KnownFiles:
    """The source of the files that a dump names by their tokens."""

    files: tuple[DataFile, ...]

    def find(self, path: str) -> DataFile:
        """The file for which a token stands."""
        return next(file for file in self.files if file.token == path)

    def read_years(self, file: DataFile, column: str | None, wanted: Wanted) -> YearlyColumn:
        """A dump holds each schedule's numbers, and so never asks for this."""
        raise LookupError(f"{file.name} was not read with the scenario.")
