"""`wattworth check`."""

from collections import defaultdict
from pathlib import Path

from wattworth.cli.terminal import counted, note_line
from wattworth.core.errors import some_of
from wattworth.pipeline.planning.checking import check
from wattworth.pipeline.planning.preparation import require_study


def check_study(root: Path) -> None:
    """List what was understood of each file. Any fault is raised."""
    require_study(root)
    findings = check(root)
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
