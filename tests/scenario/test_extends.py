import random
from collections import Counter
from functools import partial

import pytest

from wattworth.core.errors import InputError
from wattworth.scenario.layers import Layer, Library
from wattworth.scenario.merge import assign, merge
from wattworth.scenario.structure import PROJECT

PRICE = "tariff.buy.price_per_kwh"


def buying(price):
    return {"tariff": {"buy": {"price_per_kwh": price}}}


@pytest.mark.parametrize(
    ("base", "over", "expected"),
    [
        ({"pv": {"dc_kw": 5, "tilt_deg": 30}}, {"pv": {"dc_kw": 8}}, {"pv": {"dc_kw": 8, "tilt_deg": 30}}),
        ({"pv": {"dc_kw": 5}, "years": 3}, {"pv": None}, {"years": 3}),
        ({"years": 3}, {"battery": None, "pv": {"dc_kw": None}}, {"years": 3, "pv": {}}),
        (buying({"value": 4, "growth_rate": 0.1}), buying({"value": 5}), buying({"value": 5})),
        (buying({"2020": 1}), buying({"2024": 2}), buying({"2024": 2})),
        ({"pv": {"profile": {"file": "a"}}}, {"pv": {"arrays": {"east": None}}}, {"pv": {"profile": {"file": "a"}}}),
        (
            {"pv": {"profile": {"file": "a", "column": "x"}}},
            {"pv": {"profile": {"file": "b"}}},
            {"pv": {"profile": {"file": "b"}}},
        ),
        ({"weather": {"file": "a", "year": 2020}}, {"weather": {"pvlib": "b"}}, {"weather": {"pvlib": "b"}}),
        (
            {"weather": {"file": "a", "year": 2020}},
            {"weather": {"file": "b"}},
            {"weather": {"file": "b", "year": 2020}},
        ),
        ({"load": {"file": "a", "unit": "Wh"}}, {"load": {"file": "b"}}, {"load": {"file": "b"}}),
        ({"load": {"file": "a"}}, {"load": {"unit": "Wh"}}, {"load": {"file": "a", "unit": "Wh"}}),
        ({"load": {"annual_kwh": 1, "daily_shape": [1]}}, {"load": {"file": "a"}}, {"load": {"file": "a"}}),
        (
            {"model": {"kind": "wind_farm", "turbines": 1}},
            {"model": {"kind": "prosumer"}},
            {"model": {"kind": "prosumer"}},
        ),
        (
            {"grid": {"outages": {"a": {"to": 1}}}},
            {"grid": {"outages": {"b": {}}}},
            {"grid": {"outages": {"a": {"to": 1}, "b": {}}}},
        ),
        ({"sweep": {"years": {"from": 1, "to": 2}}}, {"sweep": {"years": {"to": 3}}}, {"sweep": {"years": {"to": 3}}}),
    ],
)
def test_merging(base, over, expected):
    assert merge(base, over) == expected


@pytest.mark.parametrize(
    ("base", "values", "expected"),
    [
        (buying(4), {f"{PRICE}.growth_rate": 0.1}, buying({"value": 4, "growth_rate": 0.1})),
        (buying({"value": 4, "growth_rate": 0.1}), {f"{PRICE}.value": 5}, buying({"value": 5, "growth_rate": 0.1})),
        (
            {"pv": {"opex_rate": 0.01}},
            {"pv.opex_rate.scale": 2},
            {"pv": {"opex_rate": {"value": 0.01, "plain": True, "scale": 2}}},
        ),
        (buying(4), {f"{PRICE}.scale": 2}, buying({"value": 4, "plain": True, "scale": 2})),
        (
            buying(4),
            {f"{PRICE}.scale": 2, f"{PRICE}.currency": "EUR"},
            buying({"value": 4, "scale": 2, "currency": "EUR"}),
        ),
        ({"load": {"file": "a", "unit": "Wh"}}, {"load.file": "b"}, {"load": {"file": "b", "unit": "Wh"}}),
        (buying({"2020": 1}), {f"{PRICE}.scale": 2}, buying({"value": {"2020": 1}, "scale": 2})),
        (buying({"2020": 1}), {f"{PRICE}.2024": 2}, buying({"2020": 1, "2024": 2})),
        (
            {"weather": {"download": "pvgis", "year": 1}},
            {"weather.year": 2, "weather.file": "a"},
            {"weather": {"file": "a", "year": 2}},
        ),
        ({"load": {"monthly_kwh": [1, 2]}}, {"load.monthly_kwh.1": 5}, {"load": {"monthly_kwh": [1, 5]}}),
        ({"battery": {"capacity_kwh": 1}}, {"battery": None}, {}),
        (buying(4), {f"{PRICE}.growth_rate": None}, buying(4)),
        ({"years": 3}, {"battery.fade_rate": None}, {"years": 3}),
        ({"pv": {"profile": {"file": "a"}}}, {"pv.arrays.east": None}, {"pv": {"profile": {"file": "a"}}}),
        ({}, {"load.annual_kwh": 3, "load.constant_kw": 1}, {"load": {"annual_kwh": 3, "constant_kw": 1}}),
        (
            {"wind": {"turbine": "a"}},
            {"wind.rated_kw": 5, "wind.profile.file": "b"},
            {"wind": {"rated_kw": 5, "profile": {"file": "b"}}},
        ),
        (
            {"load": {"monthly_kwh": [0, 1, 2, 3]}},
            {"load.monthly_kwh.0": None, "load.monthly_kwh.1": None, "load.monthly_kwh.2": 9},
            {"load": {"monthly_kwh": [9, 3]}},
        ),
    ],
)
def test_a_dotted_key_changes_one_value_and_leaves_its_base_alone(base, values, expected):
    before = repr(base)
    assert assign(base, values) == expected
    assert repr(base) == before


def test_a_misspelt_null_does_not_pass_for_a_removal():
    with pytest.raises(InputError, match="Did you mean daily"):
        merge({"grid": {"outages": {"daily": {}}}}, {"grid": {"outages": {"dayly": None}}})


def parts(links, data=None):
    """A layer for each name, with the names that it extends."""
    written = {name: (data or {}).get(name, {}) for name in links}
    return {
        name: Layer(name, name, own, tuple(links[name]), {key: line for line, key in enumerate(own, 1)})
        for name, own in written.items()
    }


def library_of(layers, looked_up=None, kind=Library):
    def find(name):
        if looked_up is not None:
            looked_up[name] += 1
            assert looked_up.total() < 100_000
        return layers[name]

    return kind(PROJECT, {name: partial(find, name) for name in layers})


class PlainLibrary(Library):
    """Follows every path from a file to its bases, as the definition does."""

    def _builds_on(self, layer, base):
        return any(parent is base or self._builds_on(parent, base) for parent in self._named_by(layer))


def test_random_families_are_laid_as_by_following_every_path():
    chance, keys, taken_back = random.Random(13), ("years", "start_year", "discount_rate", "inflation_rate"), 0
    for _ in range(150):
        links, data = {}, {}
        for number in range(9):
            links[f"p{number}"] = chance.choices(list(links), k=chance.randint(1, 3)) if number > 1 else []
            data[f"p{number}"] = dict.fromkeys(chance.sample(keys, chance.randint(0, 2)), number)
        layers = parts(links, data)
        libraries = [library_of(layers, kind=kind) for kind in (Library, PlainLibrary)]
        for name in chance.sample(list(layers), 4):
            swept = chance.choice(list(layers))
            ours, plain = (each.extend(each.stack(layers[name]), swept, "sweep", "") for each in libraries)
            assert ours.written == plain.written
            assert [vars(layer) for layer in ours.layers] == [vars(layer) for layer in plain.layers]
            assert list(map(ours.place_of, keys)) == list(map(plain.place_of, keys))
            taken_back += any(layer not in layers.values() for layer in ours.layers)
    assert taken_back > 20


def diamonds(count):
    """Each side of a diamond names the common base second, so it asks which later files build on that."""
    links = {"first": [], "common": [], "top0": []}
    for n in range(1, count + 1):
        links |= {f"{side}{n}": [f"top{n - 1}", "common"] for side in ("left", "right")}
        links[f"top{n}"] = [f"left{n}", f"right{n}"]
    return links | {"late": ["first", "common", f"top{count}"], "own": ["late"]}


def work_for(links):
    layers, looked_up = parts(links), Counter()
    laid = library_of(layers, looked_up).stack(layers["own"]).layers
    return looked_up.total() + len(laid)


@pytest.mark.parametrize("between", [[], ["other"]])
def test_each_further_diamond_adds_the_same_work(between):
    def family(count):
        links = diamonds(count) | {"other": [], "unrelated": [], "chooser": ["first", "unrelated", f"top{count}"]}
        return links | {"own": ["unrelated", *between, "late", "chooser"]}

    few, more, most = (work_for(family(count)) for count in (7, 14, 21))
    assert most - more == more - few


def test_a_loop_among_the_parts_after_a_shared_one_is_named():
    links = {"a": [], "b": [], "rival": [], "loop": ["back"], "back": ["loop"], "chooser": ["a", "b", "loop"]}
    with pytest.raises(InputError, match="own extends chooser extends loop extends back extends loop"):
        work_for(links | {"own": ["b", "rival", "chooser"]})


def test_a_chain_that_is_too_deep_is_not_called_a_loop():
    with pytest.raises(InputError, match="more than 50 files deep from own"):
        work_for({f"p{n}": [f"p{n + 1}"] for n in range(60)} | {"p60": [], "own": ["p0"]})
