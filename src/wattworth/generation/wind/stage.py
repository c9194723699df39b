"""The wind stage: the output of one kW of nameplate, by a named power curve or one that a user gives as a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.calendar.timeline import Signals
from wattworth.core.quantities import Number
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.tables.header import plain
from wattworth.files.tables.reader import Table, read_table
from wattworth.files.tables.units import Dimension
from wattworth.generation.profile import read_profile
from wattworth.generation.wind.settings import WindRequest
from wattworth.generation.wind.shear import raised, shear_at
from wattworth.weather.record import Weather

_NEITHER = re.compile(r"coef|\bc[pt]\b|коеф|współcz|rotor|rpm|\btip\b|sound|noise")
_POWER_UNITS_KW = {"kW": 1.0, "W": 1e-3, "MW": 1e3}

_STANDARD_DENSITY_KG_M3 = 1.225
_GAS_CONSTANT_J_KG_K = 287.05
_GRAVITY_M_S2 = 9.80665
_LAPSE_K_PER_M = 0.0065
_USUAL_CUT_OUT_M_S = 25.0
_LOSS_WORTH_A_WARNING = 0.01

_WORDS: dict[Dimension, str] = {
    "speed": r"speed|velocity|^(wind|ws|v)\b|швидк|^вітер|pr[eę]dko|^wiatr",
    "power": r"power|output|^p\b|потужн|^moc\b",
}
_PLAUSIBLE_PEAK = Number(0.5, 2)
_PLAUSIBLE_LAST_SPEED_M_S = Number(8, 51)


@dataclass(frozen=True)
class PowerCurve:
    """Output per kW of nameplate, at rising wind speeds."""

    speeds_m_s: Floats
    kw_per_kw: Floats
    notes: tuple[Note, ...] = ()

    def at(self, speeds_m_s: Floats) -> Floats:
        """Linear between the points, zero beyond both ends, and never negative."""
        return np.asarray(np.maximum(np.interp(speeds_m_s, self.speeds_m_s, self.kw_per_kw, left=0, right=0), 0))


def read_curve(file: DataFile, rated_kw: float) -> PowerCurve:
    """A table with a column of wind speed and one of power, in any order of rows."""
    table = read_table(file)
    speed_column, power_column = _column(table, "speed"), _column(table, "power")
    speeds, powers = _points(table, speed_column, power_column)
    speeds, speed_unit = _in_m_s(table, speed_column, speeds)
    kw_per_kw, power_unit = _per_nameplate(table, power_column, powers, rated_kw)
    read = say(
        "Read {count} points of a power curve, in {speed_unit} and {power_unit}.",
        count=len(speeds),
        speed_unit=speed_unit,
        power_unit=power_unit,
    )
    stated = table.unit(speed_column) and table.unit(power_column)
    return PowerCurve(speeds, kw_per_kw, (*table.notes, Note("read" if stated else "guess", read, file.name)))


def _column(table: Table, dimension: Dimension) -> int:
    numeric = [n for n, kind in enumerate(table.kinds) if kind == "number"]
    if table.headers == ("column 1", "column 2") and len(numeric) == 2:
        return list(_WORDS).index(dimension)
    eligible = [n for n in numeric if not _NEITHER.search(plain(table.headers[n]))]
    by_unit = [n for n in eligible if (unit := table.unit(n)) and unit.dimension == dimension]
    found = by_unit or [n for n in eligible if re.search(_WORDS[dimension], plain(table.headers[n]))]
    if dimension == "speed":
        # A data sheet often repeats the speed in miles an hour.
        found = [n for n in found if (unit := table.unit(n)) and unit.factor == 1] or found
    if len(found) != 1:
        amount = "several columns" if found else "no column"
        listed = ", ".join(table.headers[n] for n in found or range(len(table.headers)))
        fix = "Keep two columns of numbers, headed wind_m_s and power_kw."
        reject(table.name, f"The power curve has {amount} of {dimension} among: {listed}.", fix)
    return found[0]


def _points(table: Table, speed_column: int, power_column: int) -> tuple[Floats, Floats]:
    """The rows that have a power, by rising speed."""
    points: dict[float, float] = {}
    speeds, powers = table.numbers(speed_column), table.numbers(power_column)
    for row in np.flatnonzero(~np.isnan(powers)).tolist():
        speed, power = float(speeds[row]), float(powers[row])
        if not speed >= 0:
            reject(table.place(row), "The wind speed is missing or negative.", "Write it, or remove the row.")
        known = points.setdefault(speed, power)
        # Some curves draw the cut-out as two points at the last speed.
        if known != power and not (speed == np.nanmax(speeds) and 0 in (known, power)):
            reject(
                table.place(row), f"The speed {speed:g} comes twice, with different powers.", "Keep one of the rows."
            )
        points[speed] = max(known, power)
    if len(points) < 3:
        reject(table.name, f"The power curve has only {len(points)} points.", "List it from cut-in to cut-out.")
    ordered = sorted(points)
    return np.array(ordered), np.array([points[speed] for speed in ordered])


def _in_m_s(table: Table, column: int, speeds: Floats) -> tuple[Floats, str]:
    unit = table.unit(column)
    if unit is not None and unit.dimension != "speed":
        reject(table.name, f"{table.headers[column]} is in {unit.name}, which is not a speed.", "Give it in m/s.")
    speeds = unit.convert(speeds) if unit else speeds
    if not _PLAUSIBLE_LAST_SPEED_M_S.holds(speeds[-1]):
        fix = "List the curve up to its cut-out, and put the unit in the header, as in wind (km/h)."
        reject(table.name, f"The power curve ends at {speeds[-1]:.4g} m/s, which is not plausible.", fix)
    return speeds, unit.name if unit else "m/s"


def _per_nameplate(table: Table, column: int, powers: Floats, rated_kw: float) -> tuple[Floats, str]:
    """Where no unit is stated, the nameplate settles it, since the units lie a thousand times apart."""
    unit = table.unit(column)
    if unit is not None and unit.dimension not in ("power", "share"):
        reject(table.name, f"{table.headers[column]} is in {unit.name}, which is not a power.", "Give it in kW.")
    if unit is not None:
        readings = {unit.name: unit.convert(powers) / (rated_kw if unit.dimension == "power" else 1)}
    elif re.search(r"[\[(]-[\])]|normali", table.headers[column].lower()):
        readings = {"kW/kW": powers}
    else:
        readings = {name: powers * kw / rated_kw for name, kw in _POWER_UNITS_KW.items()}
    plausible = [name for name, kw_per_kw in readings.items() if _PLAUSIBLE_PEAK.holds(kw_per_kw.max())]
    if not plausible:
        what = f"The power curve peaks at {powers.max():g} {next(iter(readings))}, but wind.rated_kw is {rated_kw:g}."
        reject(table.name, what, "Give one turbine's nameplate in rated_kw, and the right unit in the header.")
    return readings[plausible[0]], plausible[0]


def compute(request: WindRequest, origin: Signals) -> Signals:
    """`kw_per_kw`; with a curve also `hub_wind_m_s`, and the fact `rated_kw` unless the curve is a generic one."""
    if request.profile is not None:
        return read_profile(request.profile, origin.timeline, "wind.profile", request.losses_fraction)
    if request.hub_height_m is None:
        raise ValueError("A power curve needs a hub height.")
    weather = Weather(origin)
    curve = _curve(request)
    speeds, notes = _hub_speeds(request, request.hub_height_m, weather)
    # The curve is far from linear, so it sees each sample before a step's samples are averaged.
    if request.density_correction:
        density = _air_density(weather, request.hub_height_m) / _STANDARD_DENSITY_KG_M3
        stall = request.power_control == "stall"
        output = curve.at(speeds) * density if stall else curve.at(speeds * np.cbrt(density))
    else:
        output = curve.at(speeds)
    columns = {"kw_per_kw": output.mean(axis=0) * (1 - request.losses_fraction), "hub_wind_m_s": speeds.mean(axis=0)}
    facts = {} if request.rated_kw is None else {"rated_kw": request.rated_kw}
    return Signals(origin.timeline, columns, facts, (*curve.notes, *notes, *_short_curve_warning(curve, speeds)))


def _curve(request: WindRequest) -> PowerCurve:
    if request.power_curve is not None:
        return read_curve(request.power_curve, request.rated_kw or 1.0)
    return PowerCurve(np.array(request.speeds_m_s), np.array(request.powers) / (request.rated_kw or 1.0))


def _hub_speeds(request: WindRequest, hub_height_m: float, weather: Weather) -> tuple[Floats, tuple[Note, ...]]:
    height_m, samples = weather.wind_near(hub_height_m)
    samples = samples * request.speed_factor
    if request.shear_exponent is not None or height_m == hub_height_m:
        return raised(samples, height_m, hub_height_m, request.shear_exponent or 0.0), ()
    exponent, note = shear_at(weather, hub_height_m)
    return raised(samples, height_m, hub_height_m, exponent), (note,)


def _air_density(weather: Weather, hub_height_m: float) -> Floats:
    """Dry air at the hub, in kg/m³. Without a record of pressure, that of the standard atmosphere at the site."""
    standard_pa = 101_325 * (1 - 2.25577e-5 * weather.elevation_m) ** 5.25588
    ground_pa = weather.need("pressure_pa") if weather.has("pressure_pa") else standard_pa
    kelvin = weather.need("temperature_degc") + 273.15 - _LAPSE_K_PER_M * hub_height_m
    hub_pa = ground_pa * np.exp(-_GRAVITY_M_S2 * hub_height_m / (_GAS_CONSTANT_J_KG_K * kelvin))
    return np.asarray(hub_pa / (_GAS_CONSTANT_J_KG_K * kelvin))


def _short_curve_warning(curve: PowerCurve, speeds: Floats) -> Iterator[Note]:
    # Many measured curves stop where the test site's wind did, well before the turbine would.
    last_speed, last_output = curve.speeds_m_s[-1], curve.kw_per_kw[-1]
    unlisted = np.count_nonzero((speeds > last_speed) & (speeds <= _USUAL_CUT_OUT_M_S)) * last_output
    if unlisted > _LOSS_WORTH_A_WARNING * (counted := curve.at(speeds).sum()) > 0:
        warning = say(
            "The power curve ends at {speed:.3g} m/s. If the turbine runs on to 25 m/s, it gives {more:.0%} more.",
            speed=last_speed,
            more=unlisted / counted,
        )
        yield Note("warning", warning)
