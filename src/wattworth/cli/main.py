"""The commands. Each imports what it needs when it runs, so that none waits for another's libraries."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from wattworth.cli.history_commands import history_commands
from wattworth.core.errors import ChangedFileError, InputError
from wattworth.pipeline.planning.preparation import BusyError
from wattworth.pipeline.store.entries import DamagedStoreError
from wattworth.pipeline.workflow import RunFailedError

app = typer.Typer(
    help="Tell whether a renewable energy investment pays, at what size, and how sure that is.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(history_commands)
StudyFolder = Annotated[Path, typer.Argument(metavar="[DIR]", help="The study's folder.")]
_PROBLEMS_SHOWN = 100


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


@app.command()
def check(folder: StudyFolder = Path()) -> None:
    """Validate the scenarios and read their files, and say what was understood and repaired."""
    from wattworth.cli.checking import check_study

    check_study(folder)


@app.command()
def run(
    context: typer.Context,
    folder: StudyFolder = Path(),
    profile: Annotated[str | None, typer.Option(help="A Snakemake profile, such as slurm.")] = None,
) -> None:
    """Compute what has changed, and publish the results. Arguments after `--` go to Snakemake."""
    from wattworth.cli.running import run_study

    raise typer.Exit(run_study(folder, profile, context.obj or []))


@app.command()
def status(folder: StudyFolder = Path()) -> None:
    """Say what a run would recompute, and which setting, file or code change causes it."""
    from wattworth.cli.status import show_status

    show_status(folder)


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="A weather, load or price file.")],
    timezone: Annotated[str | None, typer.Option(help="The clock of its stamps, such as Europe/Kyiv.")] = None,
) -> None:
    """Show a data file's format, period, units, totals and gaps, and the YAML that would read it."""
    from wattworth.cli.inspecting import show_inspection

    show_inspection(file, timezone)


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
    except (BusyError, ChangedFileError, DamagedStoreError, RunFailedError, OSError) as error:
        sys.exit(str(error))
