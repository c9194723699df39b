import calendar

import numpy as np
import pytest
from pytest import approx

import wattworth
from wattworth.core.errors import InputError
from wattworth.weather.place import Place
from wattworth.weather.synthetic.climate import Town, towns_of, weighted

CLIMATE = {"weather": {"climate": "ukraine-2026"}, "pv": {"dc_kw": 1}}
TOWNS = towns_of("ukraine-2026")
DAYS = calendar.mdays[1:]


def at(latitude_deg, longitude_deg, **changes):
    return wattworth.appraise(
        CLIMATE | {"site": {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}} | changes
    )


def test_a_town_has_its_own_means_and_says_that_they_are_synthetic():
    odesa = wattworth.appraise({"extends": "ukraine/odesa-2026", "pv": {"dc_kw": 1}})
    assert odesa.metrics["ghi_kwh_m2"] == approx(1350.96, abs=0.5)
    assert any("synthetic" in remark for remark in odesa.remarks)


@pytest.mark.parametrize("town", TOWNS, ids=lambda town: town.name)
def test_each_town_has_a_preset_at_its_place(town):
    from wattworth.scenario.config_folder import preset_shelf

    written = preset_shelf()[f"ukraine/{town.name.lower()}-2026"]().data
    assert Place(written["site"]["latitude_deg"], written["site"]["longitude_deg"]) == town.place
    assert written["weather"] == CLIMATE["weather"]
    assert weighted(TOWNS, town.place)["ghi_kwh_m2_per_day"] == approx(town.means["ghi_kwh_m2_per_day"])


def test_a_town_at_half_the_distance_counts_sixteen_times():
    towns = [
        Town(name, Place(latitude, 30), {"sun": np.full(12, sun)})
        for name, latitude, sun in (("a", 49, 1), ("b", 46, 18))
    ]
    assert weighted(towns, Place(48, 30))["sun"] == approx((16 + 18) / 17)


def test_a_site_between_towns_lies_between_their_sun():
    kherson, mykolaiv = (next(town for town in TOWNS if town.name == name) for name in ("Kherson", "Mykolaiv"))
    yearly = sorted(town.means["ghi_kwh_m2_per_day"] @ DAYS for town in (kherson, mykolaiv))
    assert yearly[0] - 1 < at(46.81, 32.3).metrics["ghi_kwh_m2"] < yearly[1] + 1


@pytest.mark.parametrize(
    ("site", "changes", "words"),
    [
        ((52.5, 13.4), {}, "nearest town, Uzhhorod, is 76. km .* up to 200 km.*download: pvgis"),
        ((30.74, 46.49), {}, "swapped"),
        ((46.49, 30.74), {"wind": {"turbine": "SWIFT_1kW_2.1", "hub_height_m": 15}}, "has no wind.*download"),
        ((None, None), {}, "site needs coordinates"),
        ((46.49, None), {}, r"Give both coordinates\.$"),
        ((46.49, 30.74), {"weather": {"pvlib": "723170TYA.CSV"}}, r"or in Ukraine {climate: ukraine-2026}\.$"),
    ],
)
def test_refusals(site, changes, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        at(*site, **changes)
