import numpy as np
import pytest
from pydantic import ValidationError

from wattworth.core.calendar.timeline import Signals, Timeline
from wattworth.generation.pv import stage as pv
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind import stage as wind
from wattworth.generation.wind.settings import WindSettings

KYIV = Signals(Timeline("Europe/Kyiv", 2023))
OUTPUT = np.resize([0, 0.25, 0.5, 0.75, 0.5], 8760)


@pytest.fixture
def profile(tmp_path):
    rows = (f"{time}Z,{value}" for time, value in zip(KYIV.timeline.utc, OUTPUT, strict=True))
    (tmp_path / "output.csv").write_text("\n".join(["time,output_kw", *rows]))
    return {"file": tmp_path / "output.csv"}


def test_a_pv_profile_overrides_the_model_and_takes_no_loss(profile):
    face = PvSettings(dc_kw=5, profile=profile, tilt_deg=10, losses_fraction=0.2).faces()["main"]
    assert face.irradiance is None
    assert pv.compute(face.pv, KYIV).columns["kw_per_kw"] == pytest.approx(OUTPUT)


@pytest.mark.parametrize(("losses", "left"), [(None, 1), (0.2, 0.8)])
def test_a_wind_profile_takes_only_the_losses_that_are_stated(profile, losses, left):
    request = WindSettings(profile=profile, rated_kw=3, losses_fraction=losses).request()
    result = wind.compute(request, KYIV)
    assert result.columns["kw_per_kw"] == pytest.approx(OUTPUT * left)
    assert (request.rated_kw, result.facts) == (None, {})


def test_a_profile_cannot_follow_project_years(profile):
    with pytest.raises(ValidationError, match="replayed like those of weather"):
        PvSettings(dc_kw=5, profile=profile | {"year": "each"})
