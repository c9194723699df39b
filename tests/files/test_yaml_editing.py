import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattworth.app.forms.fields import with_value
from wattworth.core.errors import InputError
from wattworth.files.yaml_editing import edited
from wattworth.files.yaml_text import parse_yaml

TEXT = """\
# head
extends: [a, b]   # parts
pv:
    # of the roof
    dc_kw: 5      # ten panels
    note: "not # a comment"
    arrays: {east: {tilt_deg: 30}, west: {tilt_deg: 20}}  # faces
    empty:
# between
load:
  monthly_kwh:
    - 1  # January
    - 2
  story: |
    two
    lines
  zones: [{from: "23:00"},  # night
          {from: "08:00"}]
years: 20
# tail
"""
COMMENTS = ["head", "parts", "of the roof", "ten panels", "faces", "between", "January", "night", "tail"]
KEYS = [
    *("extends", "pv", "pv.dc_kw", "pv.note", "pv.empty", "pv.new", "pv.arrays", "pv.arrays.east", "pv.arrays.north"),
    *("pv.arrays.east.tilt_deg", "pv.arrays.west.tilt_deg", "pv.arrays.west.new", "load", "load.monthly_kwh"),
    *("load.story", "load.zones", "load.new.deep", "years", "new", "new.deep.er"),
]
WORDS = st.text(max_size=12) | st.sampled_from(
    ["true", "No", "1e3", "07:00", "12%", "a: b", "#", "“q”", "2026-01-01", "~"]
)
PLAIN = st.integers(-5, 10**6) | st.floats(1e-7, 1e17) | st.booleans() | WORDS
VALUES = (
    st.none() | PLAIN | st.lists(PLAIN, max_size=3) | st.dictionaries(WORDS.filter(bool), PLAIN, min_size=1, max_size=2)
)


def changed(text, key, value):
    return edited(text, with_value(parse_yaml(text, "a").data, key, value), "a")


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("pv.dc_kw", 7.5, "dc_kw: 5 ", "dc_kw: 7.5 "),
        ("pv.arrays.west.tilt_deg", "9%", "tilt_deg: 20", "tilt_deg: 9%"),
        ("pv.arrays.east", None, "east: {tilt_deg: 30}, ", ""),
        ("pv.arrays.west.on", True, "tilt_deg: 20", "tilt_deg: 20, on: true"),
        ("pv.losses", "a: b", "    empty:\n", '    empty:\n    losses: "a: b"\n'),
        ("pv.dc_kw", None, "    dc_kw: 5      # ten panels\n", "# ten panels\n"),
    ],
)
def test_only_the_value_changes(key, value, old, new):
    assert changed(TEXT, key, value) == TEXT.replace(old, new)


def test_line_ends_stay():
    assert changed("a: 1\r\nb: 2", "c", 3) == "a: 1\r\nb: 2\r\nc: 3\r\n"
    assert changed("a: 1\rb: 2", "a", None) == "b: 2\n"


def without_nulls(data):
    return (
        {key: without_nulls(each) for key, each in data.items() if each is not None} if isinstance(data, dict) else data
    )


@given(st.lists(st.tuples(st.sampled_from(KEYS), VALUES), min_size=4, max_size=12))
def test_any_changes_read_back_and_keep_every_comment(changes):
    text, wanted = TEXT, parse_yaml(TEXT, "a").data
    for key, value in changes:
        text = edited(text, wanted := with_value(wanted, key, value), "a")
    assert without_nulls(parse_yaml(text, "a").data or {}) == without_nulls(wanted)
    assert [each for each in COMMENTS if not re.search(f"# {each}$", text, re.MULTILINE)] == []


@pytest.mark.parametrize("text", ["a: &x {n: 1}\nb: *x\n", "a: &x {n: 1}\nb: {<<: *x}\n"])
def test_a_value_that_an_anchor_shares_is_refused(text):
    with pytest.raises(InputError, match="anchors"):
        changed(text, "b.n", 2)
