"""`wattworth inspect`."""

from pathlib import Path

from wattworth.cli.terminal import figure_text, note_line, print_table
from wattworth.core.calendar.timeline import zone_name
from wattworth.core.errors import InputError, RefusedError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.settings import parse_timezone
from wattworth.inspection.any_file import inspect_file
from wattworth.inspection.table_inspection import ColumnSummary, Inspection


def show_inspection(path: Path, timezone: str | None) -> None:
    """What was understood of a file, and what a scenario must add to use it."""
    try:
        zone = parse_timezone(timezone) if timezone else None
    except RefusedError as error:
        raise InputError(*(problem.under("--timezone") for problem in error.problems)) from None
    file = DataFile.at(path, path.as_posix())
    found = inspect_file(file, zone)
    _print_outline(file.name, found)
    if found.columns:
        print()
        headers = ["Column", "Unit", "Mean", "Lowest", "Highest", "Missing", "Total"]
        print_table(headers, [_cells(column) for column in found.columns], text_columns=2)
    for column in (column for column in found.columns if column.by_year):
        years = ", ".join(f"{year}: {figure_text(value)}" for year, value in column.by_year)
        print(f"{column.name}, {'mean' if column.total is None else 'total'} by year: {years}")
    _print_list("Gaps", list(found.gaps) or (["none"] if found.period else []))
    _print_list("Understood", [note_line(note) for note in found.notes])
    _print_list("Lacks", [str(problem).removeprefix(f"{file.name}: ") for problem in found.lacks])
    if found.yaml:
        print(f"\nTo read it:\n\n{found.yaml.rstrip()}")


def _print_outline(name: str, found: Inspection) -> None:
    print(f"{name}\nFormat: {found.format}\nRows: {found.rows:,}")
    if found.period:
        print(f"Period: {found.period}{f' ({zone_name(found.timezone)})' if found.timezone else ''}")
    if found.step_minutes:
        days = found.step_minutes / 1440
        print(f"Step: {days:.3g} days" if days > 1.5 else f"Step: {found.step_minutes:.4g} minutes")


def _print_list(title: str, lines: list[str]) -> None:
    if lines:
        print(f"\n{title}:", *(line.replace("\n", "\n  ") for line in lines), sep="\n  ")


def _cells(column: ColumnSummary) -> list[str]:
    total = "" if column.total is None else f"{figure_text(column.total)} {column.total_unit}"
    figures = map(figure_text, (column.mean, column.low, column.high))
    return [column.name, column.unit or "?", *figures, f"{column.missing_fraction:.1%}", total]
