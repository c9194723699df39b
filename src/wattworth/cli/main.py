"""The commands. Each imports what it needs when it runs, so that none waits for another's libraries."""

import io
import shlex
import sys
from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from wattworth.cli.history_commands import history_commands
from wattworth.cli.terminal import as_typed, counted, note_line
from wattworth.core.errors import ChangedFileError, InputError, some_of
from wattworth.pipeline.paths import KEPT
from wattworth.pipeline.planning.preparation import BusyError, is_study, require_study
from wattworth.pipeline.store.results import DamagedStoreError
from wattworth.scenario.folder import GivenOverrides

app = typer.Typer(
    help="Tell whether a renewable energy investment pays, at what size, and how sure that is.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(history_commands)
_FolderArgument = Annotated[Path, typer.Argument(metavar="[DIR]", help="The study's folder.")]
_SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Lay a setting over every scenario. Repeatable.")
]
_PROBLEMS_SHOWN = 100

_GROUPS_SHOWN = 25


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    empty: Annotated[
        bool, typer.Option("--empty", help="Leave out the example scenarios, but keep their parts.")
    ] = False,
) -> None:
    """Start a study from the shipped examples."""
    from wattworth.cli.starting import start_study

    start_study(folder, empty)
    first = (
        "Write a scenario in config/scenarios/, and then" if empty else "Its scenarios are in config/scenarios/. Next"
    )
    print(f"Started a study in {folder}. {first}:\n  wattworth run {shlex.quote(str(folder))}")


@app.command("app")
def web_app(
    folder: _FolderArgument = Path(),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="By default 8765, or a free one if that is taken.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the address in a browser.")] = True,
) -> None:
    """Go from a client's bills to a proposal in the browser. Starts a study if there is none."""
    from wattworth.app.serving import listen, serve
    from wattworth.cli.starting import start_study

    with listen(port) as listener:
        if not is_study(folder):
            start_study(folder, empty=True)
            print(f"Started a study in {folder}.")
        serve(folder, listener, browser)


@app.command()
def check(folder: _FolderArgument = Path(), overrides: _SetOption = None) -> None:
    """Validate the scenarios and read their files, and say what was understood and repaired."""
    from wattworth.pipeline.planning.status import check

    require_study(folder)
    findings = check(folder, _given(overrides))
    by_file: dict[str, list[str]] = defaultdict(list)
    for note in findings.notes:
        by_file[note.file or "Other notes"].append(note_line(note))
    read_alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for file, lines in by_file.items():
        read_alike[tuple(lines)].append(file)
    for shared, files in read_alike.items():
        print(some_of(files), *shared, sep="\n  ")
    for name, reason in list(findings.invalid_points.items())[:3]:
        print(f"The sweep point {name} is invalid, and will be null: {reason}")
    if len(findings.invalid_points) > 3:
        print(f"So will {some_of(list(findings.invalid_points)[3:])}.")
    models = ", ".join(f"{count:,} {model}" for model, count in findings.models.items())
    print(f"No faults in {counted(sum(findings.models.values()), 'scenario')}: {models}.")


@app.command()
def run(
    context: typer.Context,
    folder: _FolderArgument = Path(),
    profile: Annotated[str | None, typer.Option(help="A Snakemake profile, such as slurm.")] = None,
    overrides: _SetOption = None,
) -> None:
    """Compute what has changed, and publish the results. Arguments after `--` go to Snakemake."""
    from wattworth.cli.run_display import run_and_show

    raise typer.Exit(run_and_show(folder, _given(overrides), profile, context.obj or []))


@app.command()
def status(folder: _FolderArgument = Path(), overrides: _SetOption = None) -> None:
    """Say what a run would recompute, and which setting, file or code change causes it."""
    from wattworth.pipeline.planning.status import status_of

    require_study(folder)
    status = status_of(folder, _given(overrides))
    if overridden := as_typed(status.published_overrides):
        print(
            f"The published run overrode {', '.join(overridden)}. This counts only what --set gives, and no Snakefile."
        )
    for name, how in status.changed.items():
        print(f"{how.capitalize()}: {name}")
    for (stages, causes), names in list(status.scenarios.items())[:_GROUPS_SHOWN]:
        print(f"\n{some_of(names)}\n  recomputes: {', '.join(stages)}\n  because: {'; '.join(causes)}")
    if left := sum(map(len, list(status.scenarios.values())[_GROUPS_SHOWN:])):
        print(f"\nAnd {counted(left, 'more scenario')}.")
    if status.removed:
        print(f"\nResults that would go: {some_of(status.removed)}")
    if status.edited:
        print(f"\nEdited since they were published, so a run would move them to {KEPT}/: {some_of(status.edited)}")
    if status.jobs:
        print(f"\nA run would start {counted(status.jobs, 'job')}, for: {', '.join(status.stages)}.")
    elif status.is_published:
        print("Nothing to recompute: the results are up to date.")
    else:
        print("Nothing to recompute: a run would publish stored results.")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="A weather, load or price file.")],
    timezone: Annotated[str | None, typer.Option(help="The clock of its stamps, such as Europe/Kyiv.")] = None,
) -> None:
    """Show a data file's format, period, units, totals and gaps, and the YAML that would read it."""
    from wattworth.cli.inspecting import show_inspection

    show_inspection(file, timezone)


def _given(overrides: list[str] | None) -> GivenOverrides:
    if not overrides:
        return []
    from wattworth.scenario.overrides import assignments

    return assignments(overrides, "--set")


def main() -> None:
    """Exit 0 on success, 2 for bad input and 1 for anything else."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A terminal may lack the letters of a name.
    arguments, passed_on = sys.argv[1:], []
    if arguments[:1] == ["run"] and "--" in arguments:
        split = arguments.index("--")
        arguments, passed_on = arguments[:split], arguments[split + 1 :]
    try:
        app(arguments, prog_name="wattworth", obj=passed_on)
    except InputError as error:
        print(*error.problems[:_PROBLEMS_SHOWN], sep="\n", file=sys.stderr)
        if len(error.problems) > _PROBLEMS_SHOWN:
            print(f"And {len(error.problems) - _PROBLEMS_SHOWN:,} more problems.", file=sys.stderr)
        sys.exit(2)
    except (BusyError, ChangedFileError, DamagedStoreError, OSError) as error:
        sys.exit(str(error))
