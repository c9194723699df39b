"""What the irradiance and PV stages read of one roof face. Nothing here depends on a size, a cost or a name."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from wattworth.core.quantities import Fraction, MonthlyShares, Number, Share
from wattworth.core.settings import Omission, Settings, setting
from wattworth.core.text import say
from wattworth.files.settings import Profile

Method: TypeAlias = Literal["pvwatts", "cloud_fraction"]
Mounting: TypeAlias = Literal["open", "roof"]
Tilt: TypeAlias = Annotated[float, Number(0, 90)]
Azimuth: TypeAlias = Annotated[float, Number(0, 360)]
Skyline: TypeAlias = Annotated[tuple[Annotated[float, Number(0, 90)], ...], Field(min_length=1, max_length=360)]
Losses: TypeAlias = Annotated[float, Share(0, 0.9)]
DcAcRatio: TypeAlias = Annotated[float, Number(0.3, 3)]
InverterEfficiency: TypeAlias = Annotated[float, Share(0.7, 0.995)]
TemperatureCoefficient: TypeAlias = Annotated[float, Share(-0.01, 0)]


SHADE = Omission(say("shade from the horizon"), "always")
SNOW = Omission(say("snow"), "always")
DIRT = Omission(say("dirt"), "always")


class IrradianceRequest(Settings):
    """The plane of an array, and what surrounds it."""

    method: Method = "pvwatts"
    """`pvwatts` works from irradiance. `cloud_fraction` is the Lviv paper's model from cloud cover, and reads low."""
    tilt_deg: Tilt = setting(say("PV tilt in degrees"), 35)
    """The slope of the modules: 0 is flat and 90 is a wall."""
    azimuth_deg: Azimuth | None = setting(say("PV azimuth in degrees"), None)
    """The direction that they face, clockwise from north: 90 is east, 180 south. The equator, if left out."""
    albedo_fraction: Fraction = 0.2
    """The share of light that the ground reflects."""
    horizon_deg: Skyline | None = setting(say("horizon"), None, omitted=SHADE)
    """The height of the skyline in equally spaced directions, clockwise from north. Open, if left out."""


class Conversion(Settings):
    """How modules and their inverter turn light into AC power."""

    method: Method = "pvwatts"
    """`pvwatts` works from irradiance. `cloud_fraction` is the Lviv paper's model from cloud cover, and reads low."""
    mounting: Mounting = "open"
    """`open` for a rack with air behind it, or `roof` for modules close to a roof, which run hotter."""
    temperature_coefficient: TemperatureCoefficient = -0.0037
    """The change in power for each kelvin above 25 °C, as a share: -0.0037 or -0.37%."""
    losses_fraction: Losses = 0.1408
    """DC losses all year: wiring, mismatch, downtime and the like. The default holds 2% of soiling and no snow."""
    dc_ac_ratio: DcAcRatio = 1.2
    """The modules' rating over the AC rating of their inverter, which clips the rest."""
    inverter_efficiency: InverterEfficiency = 0.96
    """The inverter's nominal efficiency."""
    snow_loss_fraction: MonthlyShares | None = setting(say("snow loss"), None, omitted=SNOW)
    """The share of output lost to snow in each month, from January. None, if left out."""
    soiling_loss_fraction: MonthlyShares | None = setting(say("soiling loss"), None, omitted=DIRT)
    """The share of output lost to dirt beyond `losses_fraction`: one value, or one for each month."""


class PvRequest(Conversion):
    """The output of one installed kW: modelled, or else read from `profile`."""

    profile: Profile | None = None
    """A series of AC kW per installed kW, which overrides the model's keys and takes no further loss."""
