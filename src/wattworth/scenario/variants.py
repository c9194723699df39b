"""A project, and the same with other values at some of its dotted keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from wattworth.core.catalogue import CHOSEN, Term
from wattworth.core.errors import InputError, Problem
from wattworth.core.quantities import Number
from wattworth.core.settings import instances, lookup
from wattworth.core.storage.datafile import DataFile, FileSource, KnownFiles
from wattworth.models.project import Project
from wattworth.scenario.labels import key_label, unit_of
from wattworth.scenario.merge import assign
from wattworth.scenario.structure import bounds_of, schedule_of, written_at
from wattworth.scenario.validation import validate_project


@dataclass(frozen=True)
class Variants:
    """A project's dump, into which an analysis writes values."""

    written: Mapping[str, Any]
    files: FileSource

    @classmethod
    def of(cls, project: Project, keys: Iterable[str] = ()) -> Self:
        """A schedule of which one of the keys is a part is written out, even if it is the default."""
        written = project.dump()
        wholes = dict.fromkeys(whole for key in keys if (whole := schedule_of(written, key)) not in ("", key))
        unstated = [whole for whole in wholes if written_at(written, whole) is None]
        written = assign(written, {whole: found.dump() for whole in unstated if (found := lookup(project, whole))})
        variants = cls(written, KnownFiles(tuple(instances(DataFile, project).values())))
        vars(variants)["project"] = project  # It is valid already.
        return variants

    @cached_property
    def project(self) -> Project:
        """The validated settings. Raises InputError if the values that were written in do not fit."""
        return validate_project(Project, self.written, self.files)

    @property
    def kind(self) -> str | None:
        """The model's name."""
        kind: str | None = written_at(self.written, "model.kind")
        return kind

    def with_values(self, values: Mapping[str, float]) -> Self:
        """The same with these values, which are checked only when its `project` is asked for."""
        return replace(self, written=assign(self.written, values)) if values else self

    def problems(self, values: Mapping[str, float]) -> tuple[Problem, ...]:
        """Why the project would be refused with these values."""
        try:
            _ = self.with_values(values).project
        except InputError as error:
            return error.problems
        return ()

    def bounds(self, key: str) -> Number:
        """The numbers that a numeric key can take."""
        if (bounds := bounds_of(self.written, key)) is None:
            raise LookupError(f"{key} is varied, but is not a number.")
        return bounds

    def term(self, key: str) -> Term:
        """The metric or column that is named after a varied key."""
        return Term(key, unit_of(self.written, key), key_label(self.kind, key), CHOSEN)
