import json
import re
import runpy
from collections import Counter

import jsonschema
import pytest

from support.manual_pages import PAGES
from support.studies_on_disk import CHECKOUT
from wattworth.analyses.terms import TERMS
from wattworth.files.yaml_text import parse_yaml
from wattworth.models.contract import catalogue
from wattworth.scenario.config_folder import preset_paths

GENERATED = runpy.run_path(str(CHECKOUT / "docs/generate_reference.py"))["FILES"]
SCHEMA = jsonschema.Draft202012Validator(json.loads((CHECKOUT / "config/scenario.schema.json").read_bytes()))


@pytest.mark.parametrize("path", GENERATED)
def test_a_generated_file_has_not_drifted(path):
    assert (CHECKOUT / path).read_text(encoding="utf-8") == GENERATED[path](), "Run `make docs`."


def test_the_schema_takes_every_shipped_file():
    SCHEMA.check_schema(SCHEMA.schema)
    for path in (
        *CHECKOUT.glob("config/parts/*.yaml"),
        *CHECKOUT.glob("config/scenarios/*.yaml"),
        *preset_paths().values(),
    ):
        errors = list(SCHEMA.iter_errors(parse_yaml(path.read_text(encoding="utf-8"), path.name).data))
        assert not errors, (path.name, jsonschema.exceptions.best_match(errors))


@pytest.mark.parametrize(
    "wrong", [{"pv": {"tilt_degs": 35}}, {"discount_rate": 7}, {"model": {"kind": "wind_farm", "loan": {}}}]
)
def test_the_schema_marks_a_slip(wrong):
    assert not SCHEMA.is_valid(wrong)


def test_a_name_has_one_unit_throughout_the_catalogue():
    units = Counter(name for name, _ in {(term.name, term.unit) for term in (*catalogue(), *TERMS)})
    assert [name for name, count in units.items() if count > 1] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_page_and_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor
