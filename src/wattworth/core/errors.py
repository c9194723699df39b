"""Bad input, described so that its author can mend it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import NoReturn

from wattworth.core.text import Label, Text

_NAMES_SHOWN = 5


@dataclass(frozen=True)
class Problem:
    """One fault in the input, which reads `place: key what`, with the fix on the next line.

    A fault in a setting gives `key`, and `what` continues the sentence: "is 14, but ...". The scenario
    layer then finds the place. A fault in a data file gives `place`, and `what` is a whole sentence.
    """

    what: str
    fix: str
    key: str = ""
    place: str = ""
    plain: Text | None = field(default=None, compare=False, repr=False)
    """The fault and its fix for someone who fills in a form, in any language. It stands beside the field."""

    @property
    def in_a_form(self) -> Label:
        """Its plain words if it has any, and otherwise as the command line gives it."""
        return self.plain or str(self)

    def under(self, block: str) -> "Problem":
        """The same problem, with its key counted from the block that holds it."""
        return replace(self, key=".".join(part for part in (block, self.key) if part))

    def __str__(self) -> str:
        sentence = f"{self.key} {self.what}" if self.key else self.what
        located = f"{self.place}: {sentence}" if self.place else sentence
        return f"{located}\n  {self.fix}" if self.fix else located


class NoSuchName(Problem):
    """A key or file that does not exist. That is a slip, which an analysis never takes for an invalid design."""


class InputError(Exception):
    """The input cannot be used as it is. `problems` lists every fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class DesignError(InputError):
    """Some of the designs of one call are at fault. `cause` has the number of each on which that depends."""

    def __init__(self, problem: Problem, cause: Sequence[float]) -> None:
        super().__init__(problem)
        self.cause = cause


class ChangedFileError(Exception):
    """A file no longer has its planned bytes. That says nothing of its content, so it is no scenario's fault."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A fix for a name that is not known: the nearest real one, or else the list."""
    known = sorted(choices)
    by_lower_case = {name.lower(): name for name in known}
    if nearest := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean {by_lower_case[nearest[0]]}?"
    if not known:
        return "Remove it."
    return f"Use one of: {', '.join(known[:30])}{', ...' if len(known) > 30 else '.'}"


class RefusedError(ValueError):
    """Raised inside validation. Each key counts from the field or block that is being validated."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(" ".join(map(str, problems)))
        self.problems = problems


def refuse(*problems: Problem) -> NoReturn:
    """Fail the field or block that is being validated."""
    raise RefusedError(*problems)


def some_of(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more
