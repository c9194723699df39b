"""Whatever is done to a file, it gives weather that is whole and finite, or an error that names it."""

import json
import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import weather_files as files
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.inspection.weather_inspection import inspect_weather

TEXTS = (
    files.plain, files.tmy2, files.tmy3, files.epw, files.pvgis_epw, files.pvgis_typical_csv, files.pvgis_tilted_csv,
    files.nsrdb, files.open_meteo_csv, files.nasa_power_csv, files.ninja, files.rp5, files.solcast, files.solargis,
    files.era5, files.isd_lite,
)  # fmt: skip
JSONS = (
    files.pvgis_typical_json,
    files.pvgis_hourly_json,
    files.open_meteo_json,
    files.nasa_power_json,
    files.solcast_json,
)
JUNK = (
    b"",
    b"-",
    b"nan",
    b"inf",
    b"1e400",
    b"-999",
    b"0",
    b"99999999999",
    b"13",
    b"2.5",
    b"x",
    b'"',
    b",",
    b"\0",
    b"\n",
)
VALUES = (None, [], {}, "", "x", -999, 1e308, True, [None], {"value": None})
edits = st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from(JUNK)), min_size=1, max_size=3)


def as_bytes(build):
    content = build()
    return content if isinstance(content, bytes) else content.encode()


def with_edits(content, changes, within):
    for place, junk in changes:
        words = list(re.finditer(rb"[^\s,;:]+", content[:within]))
        word = words[place % len(words)]
        content = content[: word.start()] + junk + content[word.end() :]
    return content


def check(folder, content):
    try:
        columns = files.weather_of(folder, content).signals.columns
        assert all(np.isfinite(values).all() for values in columns.values())
    except InputError as error:
        assert all("weather.dat" in problem.place and problem.fix for problem in error.problems)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@settings(max_examples=80)
@given(
    build=st.sampled_from(TEXTS), changes=edits, within=st.sampled_from([150, 600, 3000]), kept=st.integers(200, 6000)
)
def test_the_start_of_a_file(folder, build, changes, within, kept):
    check(folder, with_edits(as_bytes(build)[:kept], changes, within))
    try:
        inspect_weather(DataFile.at(folder / "weather.dat"))
    except InputError as error:
        assert error.problems[0].fix


@pytest.mark.slow
@settings(max_examples=60)
@given(build=st.sampled_from(TEXTS), changes=edits, within=st.sampled_from([600, 20_000]))
def test_a_whole_year(folder, build, changes, within):
    check(folder, with_edits(as_bytes(build), changes, within))


@cache
def shortened(build):
    def cut(node):
        if isinstance(node, dict):
            return {key: cut(value) for key, value in list(node.items())[:30]}
        return [cut(value) for value in node[:30]] if isinstance(node, list) else node

    return json.dumps(cut(json.loads(build())))


@settings(max_examples=80)
@given(
    build=st.sampled_from(JSONS),
    path=st.lists(st.integers(0, 50), min_size=1, max_size=4),
    value=st.sampled_from(VALUES),
)
def test_any_part_of_an_answer(folder, build, path, value):
    node = answer = json.loads(shortened(build))
    for choice in path:
        if isinstance(node, dict | list) and node:
            holder, key = node, list(node)[choice % len(node)] if isinstance(node, dict) else choice % len(node)
            node = holder[key]
    holder[key] = value
    check(folder, json.dumps(answer))
