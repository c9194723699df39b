"""Read `config/` and the presets into layers: the parts, the scenario files, and the rows of scenario tables."""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, Literal

from wattworth.core.errors import InputError, Problem
from wattworth.core.quantities import Whole, describe, shortest
from wattworth.core.settings import Settings
from wattworth.core.storage.datafile import DataFile
from wattworth.files.content import decode
from wattworth.files.tables.cells import Amount
from wattworth.files.yaml_text import Document, parse_yaml
from wattworth.scenario.folder import listing
from wattworth.scenario.layers import About, Layer, parent_names
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.validation import validate

FOLDER = Path(__file__).resolve().parents[1] / "presets"

SCENARIO_FORMAT = 1

MAX_SCENARIOS = 100_000
CONFIG_FILE, FIRM_FILE = "config/config.yaml", "config/firm.yaml"
SCENARIOS, PARTS, PROPOSALS = "config/scenarios", "config/parts", "config/proposals"
YAML_ENDINGS = (".yaml", ".yml")
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".parquet", ".csv.gz", ".tsv.gz")


@cache
def preset_paths() -> dict[str, Path]:
    """Each preset's file, by the name that `extends` takes."""
    return {path.relative_to(FOLDER).with_suffix("").as_posix(): path for path in sorted(FOLDER.rglob("*.yaml"))}


class StudyConfig(Settings):
    """The optional file `config/config.yaml`."""

    title: str = ""
    """The title of the report."""
    language: Literal["en", "uk"] = "en"
    """The language of the pages, figures and workbook."""
    format: Annotated[int, Whole(1, 1000)] = SCENARIO_FORMAT
    """The version of the scenario format."""


def name_of(path: str, folder: str) -> str:
    """What a YAML file is called in `extends` and in the results."""
    return posixpath.splitext(path.removeprefix(f"{folder}/"))[0]


def read_config(files: StudyFiles) -> StudyConfig:
    """The study's own settings, or the defaults."""
    if not (files.root / CONFIG_FILE).exists():
        return StudyConfig()
    document = files.parse(_read, files.find(CONFIG_FILE))
    layer = Layer(CONFIG_FILE, CONFIG_FILE, document.data, lines=document.lines)
    if isinstance(version := layer.data.get("format"), int) and version > SCENARIO_FORMAT:
        what = f"is {version}, but this version of wattworth reads format {SCENARIO_FORMAT}."
        raise InputError(Problem(what, "Upgrade wattworth.", "format", layer.place_of("format")))
    try:
        return validate(StudyConfig, {key: value for key, value in layer.data.items() if value is not None})
    except InputError as error:
        raise InputError(*(replace(p, place=layer.place_of(p.key)) for p in error.problems)) from None


def yaml_shelf(files: StudyFiles, folder: str) -> dict[str, Callable[[], Layer]]:
    """The YAML files of a folder by name. Each is read when it is first wanted."""
    shelf: dict[str, Callable[[], Layer]] = {}
    for path in listing(files.root, folder):
        if path.lower().endswith(YAML_ENDINGS):
            if (shown := path.encode(errors="replace").decode()) != path:
                raise InputError(Problem("The file's name is not in UTF-8.", "Rename it.", place=shown))
            if (name := name_of(path, folder)) in shelf:
                raise InputError(Problem(f"Another file is also named {name}.", "Rename one of them.", place=path))
            shelf[name] = cache(partial(_study_layer, files, path))
    return shelf


@cache
def preset_shelf() -> dict[str, Callable[[], Layer]]:
    """The built-in presets by name."""
    return {name: cache(partial(_preset_layer, name, path)) for name, path in preset_paths().items()}


def yaml_layer(file: DataFile) -> Layer:
    """One YAML file."""
    document = _read(file)
    return mapping_layer(document.data, file.name, document.lines)


def mapping_layer(written: Mapping[str, Any], source: str, lines: Mapping[str, int]) -> Layer:
    """A scenario or part as it was written."""
    layer = Layer(source, source, written, lines=lines)
    try:
        about = validate(About, written["about"]) if written.get("about") is not None else None
    except InputError as error:
        located = (replace(p.under("about"), place=layer.place_of(f"about.{p.key}")) for p in error.problems)
        raise InputError(*located) from None
    data = {key: value for key, value in written.items() if key not in ("extends", "about")}
    return replace(
        layer, data=data, extends=parent_names(written.get("extends"), layer.place_of("extends")), about=about
    )


def table_layers(file: DataFile, problems: list[Problem]) -> Iterator[tuple[str, Layer]]:
    """Each row of a scenario table, with its name. A row that cannot be read adds to `problems`."""
    from wattworth.files.tables.records import read_records

    records = read_records(file, MAX_SCENARIOS)
    if not records:
        problems.append(Problem("The table has no rows.", "Add a row for each scenario.", place=file.name))
    for record in records:
        place = f"{file.name}, row {record.line}"
        cells: dict[str, Any] = dict(record.cells)
        name, parents = (_as_text(cells.pop(key, "")) for key in ("name", "extends"))
        if not name:
            problems.append(Problem("is missing.", "Give each row a name, in a column called name.", "name", place))
            continue
        try:
            data = {key: _cell(value, f"{place}, column {key}") for key, value in cells.items()}
        except InputError as error:
            problems += [replace(problem, place=problem.place.partition(", line ")[0]) for problem in error.problems]
            continue
        extends = tuple(filter(None, (parent.strip() for parent in re.split(r"[,;]", parents.strip("[]")))))
        amounts = {key: value for key, value in cells.items() if isinstance(value, Amount)}
        yield name, Layer(file.name, place, data, extends, dotted=True, amounts=amounts)


def _study_layer(files: StudyFiles, path: str) -> Layer:
    return files.parse(yaml_layer, files.find(path))


def _preset_layer(name: str, path: Path) -> Layer:
    return replace(yaml_layer(DataFile.at(path, f"preset {name}")), source=name, is_preset=True)


def _read(file: DataFile) -> Document:
    document = parse_yaml(decode(file.read_bytes())[0], file.name)
    if document.data is None:
        return Document({})
    if not isinstance(document.data, dict):
        what = f"The file holds {describe(document.data)}, but it must hold keys with their values."
        raise InputError(Problem(what, "Write lines such as `years: 25`.", place=file.name))
    return document


def _as_text(cell: Any) -> str:
    return shortest(cell) if isinstance(cell, float) else str(cell).strip()


def _cell(value: Any, place: str) -> Any:
    """A cell may hold a list, a mapping or null, written as in YAML. A whole number may be a name, as of a group."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    if isinstance(value, str) and (value.startswith(("[", "{")) or value == "null"):
        return parse_yaml(value, place).data
    return value
