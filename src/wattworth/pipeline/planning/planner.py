"""Work out a run from a study folder: every scenario's rows, and then those that report on them."""

import hashlib
from collections.abc import Iterator, Sized
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wattworth.analyses.entries import Entry
from wattworth.analyses.setting_words import in_words
from wattworth.analyses.study_folder import StudyFolder
from wattworth.core.storage.datafile import DataFile
from wattworth.core.storage.digest import digest, to_json
from wattworth.core.text import Text, say
from wattworth.pipeline.history.packages import naming_lost_models
from wattworth.pipeline.planning.code import Code
from wattworth.pipeline.planning.graph import JOB_MODULE, Graph, ResultLocation, ScenarioRows, modules_of
from wattworth.pipeline.planning.plan import Plan
from wattworth.pipeline.planning.sharing import share_jobs
from wattworth.pipeline.stages.answers import ListedScenario
from wattworth.pipeline.stages.draw import FiguresWork
from wattworth.pipeline.stages.render import ProposalWork, ScenarioPageWork, StudyPageWork, WorkbookWork
from wattworth.pipeline.stages.tabulate import ComparisonWork, TablesWork
from wattworth.pipeline.store.results import Ref, Store
from wattworth.pipeline.store.specs import encoded
from wattworth.report.proposal.rules import Proposal, Proposals
from wattworth.report.views import Described, Heading
from wattworth.scenario.assumptions import assumptions_of, changed_presets, files_of, sizes_of, with_defaults
from wattworth.scenario.config_folder import PARTS, preset_paths
from wattworth.scenario.folder import GivenOverrides, listing, override_text
from wattworth.scenario.names import folder_of, order_of
from wattworth.scenario.values import number_if_any

_RUN_ID_LENGTH = 12
_NAMES_SHOWN = 5
# Rough costs in seconds, by which rows share jobs.
_FIGURE, _PAGE, _PROPOSAL, _LISTED_SCENARIO = 0.22, 0.1, 0.8, 3e-4
_HOURLY_FIGURES, _YEARLY_FIGURES = 5, 2


@dataclass(frozen=True)
class Planned:
    """What is kept of a scenario while the rest are read."""

    name: str
    location: ResultLocation
    settings: dict[str, Any] | None
    listed: ListedScenario
    unheeded: list[str]
    """The overridden keys that do not reach its results."""
    warnings: list[Text]
    page: Described | None = None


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
        store.keep_specs((node.ref, self.graph.spec(node)) for node in self.plan.nodes)
        self.graph.code.save()
        self.plan.save(store.root)
        return self.plan


def draft(root: Path, given: GivenOverrides = (), fingerprint: str = "", source: Path | None = None) -> Draft:
    """Validate the whole study and plan it. Raises InputError with all of its problems.

    `source` holds the config and data, if `root` is to hold only the results and the history.
    """
    study, graph = StudyFolder(source or root, given), Graph(Code(root))
    rows = ScenarioRows(graph)
    presets: set[str] = set()
    scenarios, proposals = [], Proposals(study.files)
    for entry in proposals.watching(naming_lost_models(study.entries(), root)):
        presets.update(layer.source for layer in entry.stack.layers if layer.is_preset)
        scenarios.append(_planned(entry, rows, study))
    rows.close()
    for path in filter(study.is_config, listing(study.files.root, PARTS)):
        study.files.find(path)  # the history keeps the parts that nothing extends, too
    scenarios.sort(key=lambda scenario: order_of(scenario.name))
    inputs = {name: file.sha256 for name, file in sorted(study.files.used.items())}
    data = {name: sha256 for name, sha256 in inputs.items() if not study.is_config(name)}
    tables, compared = _collect(graph, scenarios, data)
    overrides = tuple((key, override_text(value)) for key, value in study.overrides.values.items())
    pages = encoded([*(each.page for each in scenarios), *proposals.valid])
    run_id = digest(tables, data, study.config.dump(), pages, overrides)[:_RUN_ID_LENGTH]
    warnings = tuple(_override_warnings(scenarios))
    heading = Heading(study.config.title, study.config.language, run_id, overrides, warnings)
    proposed = {proposal.name: _proposal(graph, proposal, scenarios, heading) for proposal in proposals.valid}
    published = [(tables, ""), (compared, ""), *_report(graph, scenarios, tables, compared, proposed, heading)]
    preset_files = {name: DataFile.at(preset_paths()[name]) for name in sorted(presets)}
    resolved = to_json({scenario.name: scenario.settings for scenario in scenarios}).encode()
    plan = Plan(
        run_id=run_id,
        title=heading.title,
        language=heading.language,
        overrides=dict(study.overrides.values),
        warnings=[*map(str, warnings), *(f"{each.name}: {text}" for each in scenarios for text in each.warnings)],
        inputs=inputs,
        presets={name: file.sha256 for name, file in preset_files.items()},
        resolved=hashlib.sha256(resolved).hexdigest(),
        code=graph.code.parts(JOB_MODULE, *{module for row in graph.rows.values() for module in row.modules}),
        versions=graph.code.versions(),
        fingerprint=fingerprint,
        nodes=share_jobs(graph.demands),
        tables=tables,
        proposals=proposed,
        published=published,
    )
    return Draft(plan, graph, scenarios, [*study.files.used.values(), *preset_files.values()], resolved)


def _override_warnings(scenarios: list[Planned]) -> Iterator[Text]:
    for key in sorted({key for each in scenarios for key in each.unheeded}):
        names = list(dict.fromkeys(each.listed.sweep or each.name for each in scenarios if key in each.unheeded))
        yield say(
            "The override of {key} has no effect in {names}: an analysis or another setting takes its place.",
            key=key,
            names=", ".join(names[:_NAMES_SHOWN]) + ", …" * (len(names) > _NAMES_SHOWN),
        )


def _planned(entry: Entry, rows: ScenarioRows, study: StudyFolder) -> Planned:
    unheeded = entry.unheeded(study.overrides)
    if (scenario := entry.scenario) is None:
        return Planned(entry.name, ResultLocation(), None, _listed(entry), unheeded, [])
    settings = scenario.dump()
    location = rows.add(scenario, settings, entry.detail)
    if not entry.detail:
        return Planned(entry.name, location, settings, _listed(entry), unheeded, entry.warnings)
    in_full = with_defaults(scenario, study.files)
    assumptions = assumptions_of(scenario, scenario.chosen_keys, entry.stack, in_full)
    page = Described(
        entry.name,
        in_full,
        tuple(in_words(assumptions, scenario, in_full)),
        sizes_of(scenario, scenario.chosen_keys),
        presets={layer.source: layer.about for layer in entry.stack.layers if layer.about},
        files=files_of(scenario, entry.stack, study.files),
        changed_presets=changed_presets(entry.stack, assumptions),
        warnings=tuple(entry.warnings),
    )
    return Planned(entry.name, location, settings, _listed(entry), unheeded, entry.warnings, page)


def _listed(entry: Entry) -> ListedScenario:
    own = entry.own
    return ListedScenario(
        name=entry.name,
        source=own.source,
        parent=entry.sweep or ", ".join(own.extends) or None,
        model=entry.kind,
        currency=entry.currency,
        folder=folder_of(entry.name) if entry.detail else "",
        group=entry.group,
        sweep=entry.sweep,
        point=entry.point,
        chart=entry.chart,
        cells={key: number_if_any(value) for key, value in sorted(own.data.items())} if own.dotted else {},
        invalid=tuple(replace(problem, place="") for problem in entry.problems),
    )


def _collect(graph: Graph, scenarios: list[Planned], data: dict[str, str]) -> tuple[Ref, Ref]:
    """The study's tables, and the comparisons of its sweeps and groups."""
    listed = tuple(replace(each.listed, ref=each.location.ref, position=each.location.position) for each in scenarios)
    members = tuple(row for row in listed if row.group is not None or row.sweep is not None)
    models = modules_of(row.model for row in members)
    of_all, of_members = ([row.ref for row in rows if row.ref] for rows in (listed, members))
    return (
        graph.add("tables", TablesWork(listed, data), of_all, _seconds_to_list(listed)),
        graph.add("compare", ComparisonWork(members), of_members, _seconds_to_list(members), models),
    )


def _proposal(graph: Graph, proposal: Proposal, scenarios: list[Planned], heading: Heading) -> Ref:
    by_name = {scenario.name: scenario for scenario in scenarios}
    offers = [by_name[name] for name in proposal.settings.offers]
    pages, results = tuple(filter(None, (each.page for each in offers))), tuple(each.location.ref for each in offers)
    work = ProposalWork(
        proposal, pages, results, replace(heading, language=proposal.settings.language or heading.language)
    )
    return graph.add("proposals", work, results, _PROPOSAL, modules_of(each.listed.model for each in offers))


def _report(
    graph: Graph, scenarios: list[Planned], tables: Ref, compared: Ref, proposals: dict[str, Ref], heading: Heading
) -> list[tuple[Ref, str]]:
    """The figures, pages and workbook, with the folder that each is published to."""
    published, details = [], {}
    for scenario in scenarios:
        if scenario.page is not None:
            result = details[scenario.name] = scenario.location.ref
            figures = _HOURLY_FIGURES if scenario.location.physical else _YEARLY_FIGURES
            drawn = graph.add("figures", FiguresWork(result, heading.language), [result], figures * _FIGURE)
            own = replace(heading, warnings=tuple(_override_warnings([scenario])))
            work = ScenarioPageWork(scenario.page, result, drawn, own)
            page = graph.add("pages", work, [result, drawn], _PAGE, modules_of([scenario.listed.model]))
            published += [(ref, f"scenarios/{scenario.listed.folder}") for ref in (result, drawn, page)]
    compared_sets = {name for each in scenarios for name in (each.listed.group, each.listed.sweep)}
    drawn = graph.add("figures", FiguresWork(compared, heading.language), [compared], len(compared_sets) * _FIGURE)
    seconds = _seconds_to_list(scenarios)
    page_work, models = (
        StudyPageWork(tables, compared, drawn, proposals, heading),
        modules_of(each.listed.model for each in scenarios),
    )
    report = graph.add("report", page_work, [tables, compared, drawn, *proposals.values()], seconds, models)
    workbook = graph.add("workbook", WorkbookWork(tables, details, heading), [tables, *details.values()], seconds)
    return [*published, *((ref, "proposals") for ref in proposals.values()), (drawn, ""), (report, ""), (workbook, "")]


def _seconds_to_list(scenarios: Sized) -> float:
    return _PAGE + len(scenarios) * _LISTED_SCENARIO
