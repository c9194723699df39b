"""The commands on a study's history. Like the others, each imports what it needs when it runs."""

from pathlib import Path
from typing import Annotated

import typer

history_commands = typer.Typer()
Study = Annotated[Path, typer.Option("--study", metavar="DIR", help="The study's folder.")]
_RUN = "An id or its start, a tag, latest, or latest~N."


@history_commands.command()
def log(study: Study = Path()) -> None:
    """List the recorded runs, newest first."""
    from wattworth.cli.history import show_log

    show_log(study)


@history_commands.command()
def diff(
    before: Annotated[str, typer.Argument(metavar="[A]", help=_RUN)] = "latest~1",
    after: Annotated[str, typer.Argument(metavar="[B]", help="The run to set against it.")] = "latest",
    metric: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Show only this result.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Shorten no list.")] = False,
    study: Study = Path(),
) -> None:
    """Show the files and settings that changed between two runs, and the results that moved, largest first."""
    from wattworth.cli.run_differences import show_differences

    show_differences(study, before, after, metric or [], everything)


@history_commands.command()
def tag(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The tag, such as 2026-q3.")],
    run: Annotated[str, typer.Argument(metavar="[RUN]", help=_RUN)] = "latest",
    force: Annotated[bool, typer.Option("--force", help="Move the tag if it names another run.")] = False,
    delete: Annotated[bool, typer.Option("--delete", help="Remove the tag. Its run stays.")] = False,
    study: Study = Path(),
) -> None:
    """Name a run. A tagged run is never dropped."""
    from wattworth.cli.history import change_tag

    change_tag(study, name, run, force, delete)


@history_commands.command()
def restore(
    run: Annotated[str, typer.Argument(metavar="RUN", help=_RUN)],
    folder: Annotated[Path, typer.Argument(metavar="NEWDIR", help="A new or empty folder.")],
    study: Study = Path(),
) -> None:
    """Rebuild a past run's study, with its metrics, in a new folder."""
    from wattworth.cli.history import restore_run

    restore_run(study, run, folder)


@history_commands.command()
def verify(study: Study = Path()) -> None:
    """Rehash the history, the store and the published files. Exit 1 if any is damaged."""
    from wattworth.cli.history import verify_study

    raise typer.Exit(verify_study(study))


@history_commands.command()
def gc(
    keep: Annotated[
        list[str] | None, typer.Option(metavar="RUN", help="Drop the history too, but for this run. Repeatable.")
    ] = None,
    keep_last: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Drop the history too, but for the last N runs.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
    study: Study = Path(),
) -> None:
    """Drop stored results that the study no longer uses. The latest run and tagged ones are always kept."""
    from wattworth.cli.history import collect_garbage

    collect_garbage(study, keep or [], keep_last, dry_run)
