"""What a weather file can give: each quantity's name, dimension and physical range."""

from dataclasses import dataclass

from wattworth.files.tables.units import Dimension

GHI, DNI, DHI, POA = "ghi_w_m2", "dni_w_m2", "dhi_w_m2", "poa_w_m2"
BHI = "bhi_w_m2"
"""The beam on the horizontal. It is only a step on the way to DNI."""
IRRADIANCE = (GHI, DNI, DHI, BHI, POA)
CLOUD, TEMPERATURE, PRESSURE, WIND = "cloud_fraction", "temperature_degc", "pressure_pa", "wind_m_s"


@dataclass(frozen=True)
class Quantity:
    """A value up to `slack` outside the range is an instrument's offset, and is moved to the nearest end."""

    words: str
    key: str
    """Its key in `weather.columns`."""
    dimension: Dimension
    units: tuple[str, ...]
    """Units to suggest. The first is ours."""
    low: float
    high: float
    slack: float = 0


_LIGHT = ("W/m2", "Wh/m2", "kW/m2", "kWh/m2", "J/m2", "MJ/m2")
QUANTITIES = {
    GHI: Quantity("irradiance", "ghi", "irradiance", _LIGHT, 0, 1600, 30),
    DNI: Quantity("direct irradiance", "dni", "irradiance", _LIGHT, 0, 1400, 30),
    DHI: Quantity("diffuse irradiance", "dhi", "irradiance", _LIGHT, 0, 1100, 30),
    BHI: Quantity("direct irradiance", "dni", "irradiance", _LIGHT, 0, 1400, 30),
    POA: Quantity("irradiance", "ghi", "irradiance", _LIGHT, 0, 1700, 30),
    # Nine oktas mean a sky hidden by fog.
    CLOUD: Quantity("cloud cover", "cloud", "share", ("fraction", "percent", "oktas", "tenths"), 0, 1, 0.13),
    TEMPERATURE: Quantity("air temperature", "temperature", "temperature", ("degC", "K", "degF"), -90, 60),
    PRESSURE: Quantity("air pressure", "pressure", "pressure", ("Pa", "hPa", "kPa", "mmHg"), 45_000, 110_000),
    WIND: Quantity("wind speed", "wind", "speed", ("m/s", "km/h", "knots", "mph"), 0, 75, 0.1),
}
BY_KEY = {"second_wind": WIND} | {quantity.key: name for name, quantity in reversed(QUANTITIES.items())}


def wind_at(height_m: float) -> str:
    """The name of the wind at one height."""
    return f"{WIND}_at_{height_m:g}"


def height_of(name: str) -> float:
    """The height in the name of a wind. The plain name stands for the usual 10 m."""
    return float(name.partition("_at_")[2] or 10)


def kind_of(name: str) -> str:
    """The key in `QUANTITIES` for a column's name."""
    return WIND if name.startswith(WIND) else name
