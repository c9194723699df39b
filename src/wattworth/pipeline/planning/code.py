"""The part of a key that stands for code: the modules that a stage imports, and the libraries that those use."""

import ast
import hashlib
import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from wattworth.core.storage.digest import digest, digest_of, to_json
from wattworth.pipeline.paths import PACKAGE, WORK
from wattworth.pipeline.store.results import write_atomically

LIBRARIES = {
    "babel": ("babel",),
    "jinja2": ("jinja2",),
    "matplotlib": ("matplotlib", "pillow"),
    "numba": ("numba", "llvmlite"),
    "numpy": ("numpy",),
    "pandas": ("pandas",),
    "pvlib": ("pvlib", "pandas", "scipy"),
    "pyarrow": ("pyarrow",),
    "python_calamine": ("python-calamine",),
    "scipy": ("scipy",),
    "turbine_models": ("turbine-models",),
    "tzfpy": ("tzfpy",),
    "xlsxwriter": ("xlsxwriter",),
    "zoneinfo": ("tzdata",),
}
"""For each import that can change a result, the distributions behind it."""

_NAMED_BY_THE_PLAN = ("models.registry", "engine.executor", "core.storage.codec", "pipeline.store.specs")
"""These import by name, and the plan adds the module that they will load. Any other counts with its whole package."""
_CACHE = WORK / "code.json"


@dataclass(frozen=True)
class _Module:
    syntax: str
    """A hash of its syntax tree, which leaves out comments, docstrings and layout."""
    names: list[str]
    """What it imports, also inside functions, and any library that it names in a string."""


class Code:
    """The package's source as it is now. Parsing is slow, so the study keeps what was found, by file hash."""

    def __init__(self, root: Path) -> None:
        self._path = root / _CACHE
        self._parser = digest(sys.version_info[:2], digest_of(Path(__file__)))
        self._modules: dict[str, _Module] = {}
        self._keys: dict[tuple[str, ...], str] = {}
        self._parts: dict[tuple[str, ...], dict[str, str]] = {}
        try:
            kept = json.loads(self._path.read_bytes())[self._parser]
            self._parsed = {sha256: _Module(*found) for sha256, found in kept.items()}
        except (OSError, ValueError, KeyError, TypeError):
            self._parsed = {}

    def key(self, *modules: str) -> str:
        """A digest of these modules and of all that they use."""
        if modules not in self._keys:
            self._keys[modules] = digest(self.parts(*modules))
        return self._keys[modules]

    def parts(self, *modules: str) -> dict[str, str]:
        """The hash of each module and resource, and the version of each library, that these modules use."""
        if modules not in self._parts:
            self._parts[modules] = self._gather(modules)
        return self._parts[modules]

    def _gather(self, modules: tuple[str, ...]) -> dict[str, str]:
        parts = {"python": f"{sys.version_info.major}.{sys.version_info.minor}"}
        waiting = list(modules)
        while waiting:
            name = waiting.pop()
            parts.update({library: version_of(library) for library in LIBRARIES.get(name.partition(".")[0], ())})
            if name not in parts and (path := _source_of(name)):
                module = self._module(name, path)
                parts |= {name: module.syntax, **_resources(path.parent)}
                waiting += [*module.names, name.rpartition(".")[0], *_loaded_by_name(name, module, path)]
        return dict(sorted(parts.items()))

    def save(self) -> None:
        """Keep what was parsed, for the jobs and the next plan."""
        used = {id(module) for module in self._modules.values()}
        found = {sha256: (module.syntax, module.names) for sha256, module in self._parsed.items() if id(module) in used}
        write_atomically(self._path, to_json({self._parser: found}).encode())

    def _module(self, name: str, path: Path) -> _Module:
        if name not in self._modules:
            source = path.read_bytes()
            sha256 = hashlib.sha256(source).hexdigest()
            self._modules[name] = self._parsed[sha256] = self._parsed.get(sha256) or _parse(source)
        return self._modules[name]


@cache
def version_of(distribution: str) -> str:
    """The installed version, or nothing."""
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return ""


def versions() -> dict[str, str]:
    """The versions that a run records."""
    names = {"wattworth", "snakemake", "pydantic", *(name for group in LIBRARIES.values() for name in group)}
    return {"python": sys.version.split()[0], **{name: version_of(name) for name in sorted(names)}}


def package_fingerprint() -> str:
    """A digest of every byte of the package and of the versions around it."""
    paths = (path for path in _files(PACKAGE) if path.relative_to(PACKAGE).parts[0] != "bundle")
    return digest(versions(), {path.relative_to(PACKAGE).as_posix(): digest_of(path) for path in paths})


def _files(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("*") if "__pycache__" not in path.parts and path.is_file())
    return sorted(path for path in found if not path.name.startswith("."))


@cache
def _source_of(name: str) -> Path | None:
    top, *rest = name.split(".")
    base = PACKAGE.joinpath(*rest)
    options = (base / "__init__.py", base.with_suffix(".py")) if top == PACKAGE.name else ()
    return next((path for path in options if path.is_file()), None)


@cache
def _resources(folder: Path) -> dict[str, str]:
    """Templates and tables count for the modules of their own package, so a page's style redraws no figure."""
    if folder == PACKAGE:
        return {}
    own = (path for path in _files(folder) if path.suffix != ".py" and _package_of(path) == folder)
    return {path.relative_to(PACKAGE.parent).as_posix(): digest_of(path)[:20] for path in own}


def _package_of(path: Path) -> Path:
    return next(folder for folder in path.parents if (folder / "__init__.py").is_file())


def _loaded_by_name(name: str, module: _Module, path: Path) -> Iterator[str]:
    if "importlib.import_module" in module.names and name.partition(".")[2] not in ("", *_NAMED_BY_THE_PLAN):
        for source in path.parent.rglob("*.py"):
            yield ".".join(source.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def _parse(source: bytes) -> _Module:
    tree = _WithoutProse().visit(ast.parse(source))
    names: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names.update([str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)])
        elif isinstance(node, ast.Constant) and node.value in ("pvlib", "turbine_models") and b"find_spec" in source:
            names.add(str(node.value))
    return _Module(digest(ast.dump(tree)), sorted(names))


class _WithoutProse(ast.NodeTransformer):
    """Drops docstrings, and the imports that only a type checker runs."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if getattr(node.test, "id", "") == "TYPE_CHECKING" and not node.orelse else self.generic_visit(node)
