"""Rebuild a recorded run's study in a new folder, from the history alone."""

import itertools
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from wattworth.core.errors import InputError, Problem
from wattworth.core.plugins import Plugin, installed_plugins
from wattworth.core.storage.digest import digest_of
from wattworth.files.yaml_text import to_yaml
from wattworth.pipeline.history.archive import History, Tag
from wattworth.pipeline.history.draft_folder import drafting
from wattworth.pipeline.history.packages import constraints_of, lost_models
from wattworth.pipeline.history.runs import Run, Runs
from wattworth.pipeline.paths import HISTORY, METRICS, PACKAGE, bundle
from wattworth.pipeline.planning.code import Code, hashes_in, versions
from wattworth.pipeline.planning.plugin_code import is_ours
from wattworth.pipeline.planning.sources import version_of
from wattworth.scenario.config_folder import preset_paths
from wattworth.scenario.folder import OVERRIDES_FILE, place_within

_OVERRIDES_HEAD = (
    "# The restored run laid these over every scenario. So does each run here, until this file is deleted.\n"
)


@dataclass(frozen=True)
class Restored:
    """How the restored study, and the program that would run it, differ from the original."""

    run: Run
    outside: dict[str, Path]
    """The copy of each file that lay outside the study."""
    presets: dict[str, Path]
    """The part that stands in for each preset that has changed or gone."""
    constraints: Path
    """The file of the recorded versions, under a name that no input has."""
    versions: dict[str, tuple[str, str]]
    """Each package's version then and now, where they differ."""
    lost_models: dict[str, str]
    """What to install for each model that is no longer there."""
    changed_code: list[str]


def restore(root: Path, name: str, target: Path) -> Restored:
    """Write the run's files, its metrics, its versions, and a history that holds this run alone."""
    runs = Runs(root)
    run = runs.find(name)
    record = run.record
    if target.resolve().is_relative_to((root / HISTORY).resolve()):
        raise InputError(Problem("This is inside the history.", "Name a folder outside it.", place=str(target)))
    places = {name: place_within(name) for name in record.inputs if name != OVERRIDES_FILE}
    parts = {
        preset: Path("config/parts") / place_within(f"{preset}.yaml")
        for preset, sha256 in record.presets.items()
        if preset not in preset_paths() or digest_of(preset_paths()[preset]) != sha256
    }
    files = [(path, record.inputs[name]) for name, path in places.items()]
    files += [(path, record.presets[preset]) for preset, path in parts.items()]
    files += [] if METRICS in places.values() else [(METRICS, record.metrics)]
    taken = {part.casefold() for path, _ in files for part in path.parts[:1]}
    names = (f"constraints{f'-{count}' * (count > 1)}.txt" for count in itertools.count(1))
    constraints = Path(next(name for name in names if name not in taken))
    written = {constraints: constraints_of(record).encode()}
    if record.overrides:
        written[Path(OVERRIDES_FILE)] = f"{_OVERRIDES_HEAD}{to_yaml(record.overrides)}".encode()
    if "snakefile" not in taken:
        written[Path("Snakefile")] = (bundle() / "Snakefile").read_bytes()
    _build(runs.history, run, files, written, target)
    now = {package: version_of(package) for package in record.versions} | versions()
    recorded = hashes_in(json.loads(runs.history.content(record.code)), record.versions)
    models = [plugin for plugin in installed_plugins() if plugin.kind in record.models]
    return Restored(
        run,
        outside={name: path for name, path in places.items() if path.as_posix() != name},
        presets=parts,
        constraints=constraints,
        versions={name: (then, now[name]) for name, then in record.versions.items() if then != now[name]},
        lost_models=lost_models(record),
        changed_code=_changed_code(recorded, target, models),
    )


def _build(history: History, run: Run, files: list[tuple[Path, str]], written: dict[Path, bytes], target: Path) -> None:
    with drafting(target) as draft:
        copy = History(draft)
        copy.copy_record(history, run.file)
        for tag in run.tags:
            copy.add_tag(Tag(tag, run.file))
        for path, sha256 in files:
            _put(draft, path, copy.content(sha256))
        for path, content in written.items():
            _put(draft, path, content)


def _put(draft: Path, path: Path, content: bytes) -> None:
    """One file may have two names in a run, as `Prices.csv` and `prices.csv` where capitals do not count."""
    try:
        if not ((draft / path).is_file() and (draft / path).read_bytes() == content):
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            with (draft / path).open("xb") as stream:
                stream.write(content)
    except (FileExistsError, IsADirectoryError, NotADirectoryError, ValueError):
        what = f"The run's file {path!s:.200} cannot have that name here, so nothing was restored."
        raise InputError(Problem(what, "If two differ only in capitals, use a disk that tells them apart.")) from None


def _changed_code(recorded: dict[str, str], root: Path, models: list[Plugin]) -> list[str]:
    """The packages whose source differs, as a checkout's does under one version. An absent one is told otherwise."""
    code = Code(root)
    now = dict(code.parts(*(name for name in recorded if is_ours(name) and "/" not in name)))
    for plugin in models:
        with suppress(InputError):
            now |= code.parts(plugin.module)
    present = {_top_of(name) for name in (PACKAGE.name, *now, *(plugin.module for plugin in models))}
    return sorted(present & {_top_of(name) for name, value in recorded.items() if now.get(name) != value})


def _top_of(part: str) -> str:
    return re.split("[./]", part)[0]
