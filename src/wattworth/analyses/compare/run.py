"""Charts and tables that span scenarios: those of sweeps and of groups."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from wattworth.analyses.compare.charts import group_chart
from wattworth.analyses.compare.leaders import Ranking
from wattworth.analyses.compare.rivals import Rivals
from wattworth.analyses.finding import Member
from wattworth.analyses.sweep.charts import sweep_charts
from wattworth.core.charts import Chart
from wattworth.core.result import is_financed_or_valued, project_items
from wattworth.files.parquet_writer import write_parquet

_LONGEST_NAME = 80


def compare(members: Sequence[Member], folder: Path) -> tuple[tuple[Chart, str], ...]:
    """Each chart with its currency. Parquet files left in `folder` are published at the top of `results/`."""
    groups = _by(members, lambda member: member.group)
    owners = list(filter(None, (Rivals.of(name, group) for name, group in groups.items())))
    apart = {name: group for name, group in groups.items() if any(map(_is_financed_or_valued, group))}
    projects = list(filter(None, (Rivals.of(name, group, project_items) for name, group in apart.items())))
    for stem, compared in (("group", owners), ("group_project", projects)):
        if compared:
            write_parquet(folder / f"{stem}_curves.parquet", (rivals.curve_table() for rivals in compared))
            write_parquet(folder / f"{stem}_crossings.parquet", (rivals.crossing_table() for rivals in compared))
            write_parquet(folder / f"{stem}_best.parquet", (rivals.best_table() for rivals in compared))
    in_order = sorted(projects + owners, key=lambda rivals: rivals.group)
    charts = [(group_chart(rivals, rivals.group in apart), rivals.currency) for rivals in in_order]
    for name, points in _by(members, lambda member: member.sweep).items():
        charts += sweep_charts(name, points)
    return tuple(_safely_named(charts))


def rankings(members: Sequence[Member]) -> list[Ranking]:
    """That of each group that has results."""
    groups = _by(members, lambda member: member.group).items()
    return list(filter(None, (Ranking.of(name, group) for name, group in groups)))


def _is_financed_or_valued(member: Member) -> bool:
    ledger = member.results.ledger if member.results else {}
    return is_financed_or_valued({item: amounts[member.design] for item, amounts in ledger.items()})


def _by(members: Sequence[Member], name_of: Callable[[Member], str | None]) -> dict[str, list[Member]]:
    named: dict[str, list[Member]] = {}
    for member in members:
        if (name := name_of(member)) is not None:
            named.setdefault(name, []).append(member)
    return dict(sorted(named.items()))


def _safely_named(charts: Sequence[tuple[Chart, str]]) -> Iterator[tuple[Chart, str]]:
    """Names that any file system takes, and tells apart whatever their capitals."""
    taken: set[str] = set()
    for chart, currency in charts:
        name = stem = re.sub(r"[^\w-]+", "-", chart.name).encode()[:_LONGEST_NAME].decode(errors="ignore").strip("-")
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}-{copy}"
        taken.add(name.casefold())
        yield replace(chart, name=name), currency
