"""Which kind of data a file holds, and so which inspection it gets."""

from contextlib import suppress

from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.content import decode, unpacked
from wattworth.files.series.recognition import recognise
from wattworth.files.settings import SeriesSettings
from wattworth.inspection.log_inspection import inspect_log
from wattworth.inspection.table_inspection import Inspection, inspect_table
from wattworth.inspection.weather_inspection import inspect_weather


def inspect_file(file: DataFile, timezone: str | None = None) -> Inspection:
    """`timezone` is the site's. A file that is no table, and of no known format, raises InputError."""
    if decode(unpacked(file)[:4000])[0].lstrip().startswith("<?xml"):
        return inspect_table(file, timezone)
    declared, is_measured = None, False
    with suppress(InputError):
        declared = recognise(SeriesSettings(file=file), timezone or "UTC")
        # A provider's model of a plant comes with its weather, while a portal's sensor of light is only a sideline.
        is_measured = bool(declared.channels) and not any(note.kind == "credit" for note in declared.notes)
        if is_measured and not declared.on_change:
            return inspect_table(file, timezone, declared)
    weather = None if is_measured else inspect_weather(file, timezone)
    return weather or inspect_log(file, timezone) or inspect_table(file, timezone, declared)
