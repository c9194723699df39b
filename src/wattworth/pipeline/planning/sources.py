"""What counts of a source file and of an installed library."""

import ast
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from wattworth.core.storage.digest import digest

LIBRARIES = {
    "PIL": ("pillow",),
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
    "typst": ("typst",),
    "tzfpy": ("tzfpy",),
    "xlsxwriter": ("xlsxwriter",),
    "zoneinfo": ("tzdata",),
}
"""For each import that can change a result, the distributions behind it."""

BY_NAME = "importlib.import_module"
"""Among a module's imports, it says that there are more than can be seen."""


@dataclass(frozen=True)
class Parsed:
    """A module's source."""

    syntax: str
    """A hash of its syntax tree, which leaves out comments, docstrings and layout."""
    names: list[str]
    """What it imports, also inside functions, and any library that it names in a string. A relative name has dots."""


@cache
def version_of(distribution: str) -> str:
    """The installed version, or nothing."""
    try:
        return metadata.version(distribution)
    except (metadata.PackageNotFoundError, ValueError):
        return ""


def files_in(folder: Path) -> list[Path]:
    """All under a package's folder but the hidden and what Python leaves there."""
    found = ((path, path.relative_to(folder).parts) for path in folder.rglob("*") if path.is_file())
    return sorted(path for path, parts in found if not any(part[0] == "." or part == "__pycache__" for part in parts))


def parse(source: bytes) -> Parsed:
    """Raises SyntaxError or ValueError if this is not Python."""
    tree = _WithoutProse().visit(ast.parse(source))
    names: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = "." * node.level + (node.module or "")
            names.update([origin, *(f"{origin}{'.' * bool(node.module)}{alias.name}" for alias in node.names)])
        elif isinstance(node, ast.Constant) and node.value in ("pvlib", "turbine_models") and b"find_spec" in source:
            names.add(str(node.value))
        elif getattr(node, "attr", None) == "import_module" or getattr(node, "id", None) == "__import__":
            names.add(BY_NAME)
    return Parsed(digest(ast.dump(tree)), sorted(names))


class _WithoutProse(ast.NodeTransformer):
    """Drops docstrings, and the imports that only a type checker runs."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if getattr(node.test, "id", "") == "TYPE_CHECKING" and not node.orelse else self.generic_visit(node)
