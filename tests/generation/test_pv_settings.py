import pytest
from pydantic import ValidationError

from wattworth.generation.pv.settings import PvSettings

EAST_WEST = {"east": {"azimuth_deg": 90, "share_fraction": 0.6}, "west": {"azimuth_deg": 270, "share_fraction": 0.4}}


def test_one_number_sizes_an_east_west_roof():
    faces = PvSettings(dc_kw=10, tilt_deg=25, arrays=EAST_WEST).faces()
    assert [(f.size_kw.item(), f.irradiance.tilt_deg, f.irradiance.azimuth_deg) for f in faces.values()] == [
        (6, 25, 90),
        (4, 25, 270),
    ]


def test_a_face_has_its_own_size_and_may_exist_alone():
    arrays = {"old": {"dc_kw": 3, "existing": True}, "new": {"dc_kw": 0, "tilt_deg": 0, "losses_fraction": 0}}
    old, new = (PvSettings(dc_kw=99, arrays=arrays).faces()[name] for name in arrays)
    assert (old.size_kw.item(), old.existing, new.existing) == (3, True, False)
    assert (new.irradiance.tilt_deg, new.pv.losses_fraction) == (0, 0)


def test_requests_hold_no_size_cost_or_name():
    plain = PvSettings(dc_kw=5, azimuth_deg=90).faces()["main"]
    named = PvSettings(dc_kw=8, capex_per_kw=500, degradation_rate=0.01, arrays=EAST_WEST).faces()["east"]
    assert plain.irradiance.dump() == named.irradiance.dump() == {"azimuth_deg": 90}
    assert plain.pv.dump() == named.pv.dump() == {}


def test_a_changed_copy_has_its_own_faces():
    first = PvSettings(dc_kw=5)
    first.faces()
    assert first.model_copy(update={"tilt_deg": 10.0}).faces()["main"].irradiance.tilt_deg == 10


def test_a_dump_reads_back():
    settings = PvSettings(dc_kw=5, arrays=EAST_WEST, horizon_deg=[1, 2], soiling_loss_fraction="1%", mounting="roof")
    assert PvSettings.model_validate(settings.dump()) == settings


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "dc_kw is missing"),
        ({"arrays": EAST_WEST}, "dc_kw is missing"),
        ({"dc_kw": 5, "losses_fraction": 14}, "0.14 or 14%"),
        ({"dc_kw": 5, "degradation_rate": 0.5}, "0.005 or 0.5%"),
        ({"dc_kw": 5, "temperature_coefficient": -0.37}, "-0.0037 or -0.37%"),
        ({"dc_kw": 5, "azimuth_deg": -90}, "between 0 and 360"),
        ({"dc_kw": 5, "snow_loss_fraction": [0.1] * 11}, "has 11 values, but it needs 12"),
        ({"dc_kw": 5, "snow_loss_fraction": [30] + [0] * 11}, "0.3 or 30%"),
        ({"dc_kw": 5, "arrays": {"a": {"tilt_deg": 5}}}, "has no size"),
        ({"dc_kw": 5, "arrays": {"a": {"dc_kw": 1, "share_fraction": 1}}}, "cannot be given together"),
        ({"dc_kw": 5, "arrays": {"east": EAST_WEST["east"]}}, "add up to 0.6, not 1"),
        ({"dc_kw": 5, "method": "cloud_fraction", "losses_fraction": 0.1}, "not read by the cloud_fraction"),
        ({"method": "cloud_fraction", "arrays": {"a": {"dc_kw": 1, "mounting": "roof"}}}, "arrays.a.mounting"),
        ({"dc_kw": 5, "arrays": EAST_WEST, "profile": {"file": __file__}}, "together with profile"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(ValidationError, match=words):
        PvSettings(**keys)
