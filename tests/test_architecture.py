"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import wattworth
from wattworth.core import catalogue as shared
from wattworth.models.contract import model_named
from wattworth.models.registry import MODULES

PACKAGE = Path(wattworth.__file__).parent
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in PACKAGE.rglob("*.py")
}
PARTS_OF_SIBLINGS = {
    "settings",
    "stage",
    "run",
    "rules",
    "charts",
    "terms",
    "equations",
    "headline",
    "reader",
    "formats",
    "recognition",
    "pvgis",
    "renewables_ninja",
    "Loan",
}
RELEASED_NAMES = {"quantities", "layout", "equipment"}
MAY_READ_BY_STRING = ("scenario.", "analyses.", "app.forms.", "core.settings", "models.project")


def imports_of(tree):
    """Also those inside functions."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in named)


def test_there_is_no_import_circle():
    order = TopologicalSorter({name: set(imports_of(tree)) & set(TREES) for name, tree in TREES.items()}).static_order()
    assert set(order) == set(TREES)


@pytest.mark.parametrize("kind", ["modules", "classes"])
def test_a_name_has_one_meaning(kind):
    homes = defaultdict(list)
    for module, tree in TREES.items():
        classes = [node.name for node in tree.body if isinstance(node, ast.ClassDef)]
        for name in classes if kind == "classes" else [module.rpartition(".")[2]]:
            homes[name].append(module)
    shared = {name: modules for name, modules in homes.items() if len(modules) > 1}
    assert {name: shared[name] for name in shared.keys() - PARTS_OF_SIBLINGS - RELEASED_NAMES} == {}


def reads_by_string(tree):
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", getattr(call.func, "attr", ""))
        owner = ast.unparse(call.args[0] if name == "getattr" else getattr(call.func, "value", call.func))
        if name in ("lookup", "written_at") or (
            name in ("at", "number", "schedule", "getattr") and owner.endswith(("case", "project"))
        ):
            yield ast.unparse(call)


def test_only_the_edge_reads_a_setting_by_a_string():
    inner = {
        name: tree for name, tree in TREES.items() if not name.removeprefix("wattworth.").startswith(MAY_READ_BY_STRING)
    }
    found = {name: calls for name, tree in inner.items() if (calls := set(reads_by_string(tree)))}
    assert found == {"wattworth.models.case": {"self.project.at(key)"}}  # The released Case.number and Case.schedule.


def test_the_report_imports_no_model_and_names_none_of_their_metrics():
    models = [model_named(kind) for kind in MODULES]
    common = {term.name for term in vars(shared).values() if isinstance(term, shared.Term)}
    own = {term.name for model in models for term in (*model.metrics, *model.items)} - common
    report = [tree for name, tree in TREES.items() if name.startswith(("wattworth.report", "wattworth.cli"))]
    assert not [name for tree in report for name in imports_of(tree) if name.startswith(tuple(MODULES.values()))]
    words = {node.value for tree in report for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    assert own
    assert own & words == set()


def zone_lookups(tree):
    """Calls that would take a zone's rules from the system, directly or through pandas."""
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", getattr(call.func, "attr", ""))
        zones = [each.value for each in call.keywords if each.arg == "tz"]
        zones += call.args[:1] if name in ("tz_localize", "tz_convert") else []
        by_name = any(ast.unparse(zone) not in ("'UTC'", "UTC", "None") for zone in zones)
        if by_name or name in ("ZoneInfo", "no_cache", "available_timezones", "reset_tzpath", "assume_timezone"):
            yield ast.unparse(call)


def test_time_zones_have_one_source():
    assert [call for tree in TREES.values() for call in zone_lookups(tree)] == []
    readers = [name for name, tree in TREES.items() if "zoneinfo" in imports_of(tree)]
    assert readers == ["wattworth.core.calendar.zones"]
