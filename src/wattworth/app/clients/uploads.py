"""Uploaded files: where they are kept, and the settings that would read them."""

import hashlib
from pathlib import Path, PureWindowsPath

from wattworth.app.forms.fields import FormField, Written, with_value
from wattworth.app.forms.tariff_form import FIRM_WEEK
from wattworth.app.forms.towns import in_latin
from wattworth.app.forms.use_form import FILE_KEYS
from wattworth.core.errors import InputError
from wattworth.files.yaml_text import parse_yaml
from wattworth.inspection.any_file import inspect_file
from wattworth.inspection.table_inspection import Inspection
from wattworth.pipeline.store.results import write_atomically
from wattworth.scenario.study_files import StudyFiles

UPLOADS = "data/uploads"
MOST_UPLOAD_MB = 50
_CLOCK = "Europe/Kyiv"
"""For looking at a file. A run reads it on the site's own clock."""


def keep_upload(root: Path, name: str, content: bytes) -> str:
    """Its path in the study. That holds its hash, so no upload replaces another, and no name leads elsewhere."""
    given = PureWindowsPath(name)
    stem, ending = in_latin(given.stem)[:40].strip("-") or "file", in_latin(given.suffix)[:8]
    path = f"{UPLOADS}/{stem}-{hashlib.sha256(content).hexdigest()[:10]}{f'.{ending}' * bool(ending)}"
    write_atomically(root / path, content, durable=True)
    return path


def inspected(files: StudyFiles, path: str) -> Inspection:
    """What a file holds. One that cannot be read lacks everything."""
    try:
        return files.parse(inspect_file, files.find(path), _CLOCK)
    except InputError as error:
        return Inspection("", lacks=error.problems)


def suggested(found: Inspection, block: str) -> Written:
    """The keys of this block that would read it. None, if it looks like something else."""
    proposed = parse_yaml(found.yaml, "").data
    own = proposed.get(block) if isinstance(proposed, dict) else None
    return own if isinstance(own, dict) else {}


def with_upload(field: FormField, path: str, found: Inspection | None) -> Written:
    """A file's values with the upload in this field, and none of the last file's options or an assumed week."""
    data, block = field.scope.data, field.key.partition(".")[0]
    for key in (*FILE_KEYS.get(block, ()), *(key for key in FIRM_WEEK if key.startswith(f"{block}."))):
        data = with_value(data, key, None)
    proposed = {f"{block}.{name}": value for name, value in suggested(found, block).items()} if found else {}
    for key, value in (proposed or {field.key: path}).items():
        data = with_value(data, key, value)
    return data
