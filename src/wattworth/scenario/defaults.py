"""A scenario with its defaults written out, which reads back as the same scenario."""

from typing import Any

from wattworth.core.errors import InputError
from wattworth.core.settings import instances
from wattworth.core.storage.datafile import DataFile, FileSource
from wattworth.models.project import Project
from wattworth.scenario.merge import assign
from wattworth.scenario.shapes import shape_of, written_at
from wattworth.scenario.validation import validate_project


def with_defaults(project: Project, files: FileSource) -> dict[str, Any]:
    """The settings as one YAML file holds them. A default that nothing reads stays out, as it would be refused."""
    stated, written = project.dump(), project.model_dump(mode="json", exclude_none=True)
    if project.model:
        written["model"] = project.model.model_dump(mode="json", exclude_none=True)
    while refused := _refused_keys(type(project), written, files):
        unread = [key for key in refused if written_at(written, key) is not None and written_at(stated, key) is None]
        if not unread:
            written = stated
            break
        written = assign(written, dict.fromkeys(unread), shape_of(type(project)))
    paths = {file.token: file.name for file in instances(DataFile, project).values()}
    settings: dict[str, Any] = _for_people(written, stated, paths)
    return settings


def _refused_keys(kind: type[Project], written: dict[str, Any], files: FileSource) -> list[str]:
    try:
        validate_project(kind, written, files)
    except InputError as error:
        return [problem.key for problem in error.problems]
    return []


def _for_people(written: Any, stated: Any, paths: dict[str, str]) -> Any:
    """With paths for tokens and 5 for 5.0, and without the empty lists and mappings that are defaults."""
    if isinstance(written, dict):
        stated = stated if isinstance(stated, dict) else {}
        kept = (name for name, value in written.items() if name in stated or value not in ({}, []))
        return {name: _for_people(written[name], stated.get(name), paths) for name in kept}
    if isinstance(written, list):
        return [_for_people(entry, None, paths) for entry in written]
    return int(written) if isinstance(written, float) and written.is_integer() else paths.get(written, written)
