"""Work out a run from a study folder: every scenario's rows, and then those that report on them."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wattworth.analyses.entries import Entry
from wattworth.analyses.study_folder import StudyFolder
from wattworth.analyses.varied_keys import number_if_any
from wattworth.core.result import ENERGY_ONLY
from wattworth.core.storage.datafile import DataFile
from wattworth.core.storage.digest import digest, to_json
from wattworth.pipeline.planning.code import Code, versions
from wattworth.pipeline.planning.graph import JOB_MODULE, Graph
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.scenario_rows import STAGES, ResultLocation, ScenarioRows
from wattworth.pipeline.store.entries import Ref, Store
from wattworth.scenario.assumptions import assumptions_of, files_of, with_defaults
from wattworth.scenario.config_folder import PARTS
from wattworth.scenario.folder import listing
from wattworth.scenario.names import folder_of, order_of
from wattworth.scenario.presets import preset_paths
from wattworth.scenario.shapes import written_at

_RUN_ID_LENGTH = 12


@dataclass(frozen=True)
class Planned:
    """What is kept of a scenario while the rest are read."""

    name: str
    seat: ResultLocation
    settings: dict[str, Any] | None
    listing: dict[str, Any]
    page: dict[str, Any] | None = None
    alone: bool = False


@dataclass(frozen=True)
class Draft:
    """A plan that has not been written yet, so that it can be looked at without changing anything."""

    plan: Plan
    graph: Graph
    scenarios: list[Planned]
    files: list[DataFile]
    resolved: bytes

    def commit(self, store: Store) -> Plan:
        """Snapshot the inputs and write the specs of the jobs, and then the plan."""
        for file in self.files:
            if not store.has_snapshot(file.sha256):
                store.keep_snapshot(file.read_bytes())
        store.keep_snapshot(self.resolved)
        for node in self.plan.nodes:
            store.keep_spec(node.ref, self.graph.spec(node))
            if not node.is_done(store):
                store.discard(node.ref)
        self.graph.code.save()
        self.plan.save(store.root)
        return self.plan


def draft(root: Path, fingerprint: str = "") -> Draft:
    """Validate the whole study and plan it. Raises InputError with all of its problems."""
    study, graph = StudyFolder(root), Graph(Code(root))
    rows = ScenarioRows(graph)
    presets: set[str] = set()
    scenarios = []
    for entry in study.entries():
        presets.update(layer.source for layer in entry.stack.layers if layer.is_preset)
        scenarios.append(_planned(entry, rows, study))
    rows.close()
    for path in filter(study.is_config, listing(root, PARTS)):
        study.files.find(path)  # the history keeps the parts that nothing extends, too
    scenarios.sort(key=lambda scenario: order_of(scenario.name))
    inputs = {name: file.sha256 for name, file in sorted(study.files.used.items())}
    data = {name: sha256 for name, sha256 in inputs.items() if not study.is_config(name)}
    tables, compared = _collect(graph, scenarios, data)
    run_id = digest(tables, data, study.config.dump(), [scenario.page for scenario in scenarios])[:_RUN_ID_LENGTH]
    heading = {"title": study.config.title, "language": study.config.language, "run_id": run_id}
    published = [(tables, ""), (compared, ""), *_report(graph, scenarios, tables, compared, heading)]
    preset_files = {name: DataFile.at(preset_paths()[name]) for name in sorted(presets)}
    resolved = to_json({scenario.name: scenario.settings for scenario in scenarios}).encode()
    plan = Plan(
        **heading,
        inputs=inputs,
        presets={name: file.sha256 for name, file in preset_files.items()},
        resolved=hashlib.sha256(resolved).hexdigest(),
        code=graph.code.parts(JOB_MODULE, *{module for row in graph.rows.values() for module in row.modules}),
        versions=versions(),
        fingerprint=fingerprint,
        nodes=graph.nodes(),
        tables=tables,
        published=published,
    )
    return Draft(plan, graph, scenarios, [*study.files.used.values(), *preset_files.values()], resolved)


def _planned(entry: Entry, rows: ScenarioRows, study: StudyFolder) -> Planned:
    if entry.scenario is None:
        return Planned(entry.name, ResultLocation(), None, _listing(entry))
    settings = entry.scenario.dump()
    seat = rows.add(entry.scenario, settings, entry.detail, entry.stands_alone)
    if not entry.detail:
        return Planned(entry.name, seat, settings, _listing(entry))
    in_full = with_defaults(entry.scenario, study.files)
    page = {
        "name": entry.name,
        "settings": in_full,
        "assumptions": [vars(assumption) for assumption in assumptions_of(entry.scenario, entry.stack, in_full)],
        "presets": {layer.source: layer.about.dump() for layer in entry.stack.layers if layer.about},
        "files": files_of(entry.scenario, entry.stack, study.files),
    }
    return Planned(entry.name, seat, settings, _listing(entry), page, entry.stands_alone)


def _listing(entry: Entry) -> dict[str, Any]:
    """Lines and row numbers stay out, so that a comment or a new order of rows changes no key."""
    own = entry.own
    cells = {key: number_if_any(value) for key, value in sorted(own.data.items())} if own.dotted else {}
    return {
        "name": entry.name,
        "source": own.source,
        "parent": entry.sweep or ", ".join(own.extends) or None,
        "model": str(written_at(entry.stack.written, "model.kind") or ENERGY_ONLY),
        "currency": str(entry.stack.written.get("currency", "")).upper(),
        "folder": folder_of(entry.name) if entry.detail else "",
        "group": entry.group,
        "sweep": entry.sweep,
        "point": entry.point,
        "chart": entry.chart,
        "cells": cells,
        "invalid": [vars(replace(problem, place="")) for problem in entry.problems],
    }


def _collect(graph: Graph, scenarios: list[Planned], data: dict[str, str]) -> tuple[Ref, Ref]:
    """The study's tables, and the comparisons of its sweeps and groups."""
    listed = [each.listing | {"ref": each.seat.ref, "position": each.seat.position} for each in scenarios]
    members = [row for row in listed if row["group"] is not None or row["sweep"] is not None]

    def add(stage: str, work: dict[str, Any]) -> Ref:
        return graph.add(stage, (f"{STAGES}.{stage}",), work, [row["ref"] for row in work["scenarios"] if row["ref"]])

    return add("tables", {"scenarios": listed, "files": data}), add("compare", {"scenarios": members})


def _report(
    graph: Graph, scenarios: list[Planned], tables: Ref, compared: Ref, heading: dict[str, str]
) -> list[tuple[Ref, str]]:
    """The figures, pages and workbook, with the folder that each is published to."""

    def figures(charts: Ref, alone: bool) -> Ref:
        return graph.add(
            "figures", (f"{STAGES}.figures",), {"charts": charts, "language": heading["language"]}, [charts], alone
        )

    published, details = [], {}
    for scenario in scenarios:
        if scenario.page is not None:
            result = details[scenario.name] = scenario.seat.ref
            drawn = figures(result, scenario.alone)
            work = {**scenario.page, "result": result, "figures": drawn, "heading": heading}
            page = graph.add("pages", (f"{STAGES}.pages",), work, [tables, result, drawn], alone=False)
            published += [(ref, f"scenarios/{scenario.listing['folder']}") for ref in (result, drawn, page)]
    drawn = figures(compared, alone=True)
    work = {"tables": tables, "charts": compared, "figures": drawn, "heading": heading}
    report = graph.add("report", (f"{STAGES}.report",), work, [tables, compared, drawn])
    work = {"tables": tables, "details": details, "heading": heading}
    workbook = graph.add("workbook", (f"{STAGES}.workbook",), work, [tables, *details.values()])
    return [*published, (drawn, ""), (report, ""), (workbook, "")]
