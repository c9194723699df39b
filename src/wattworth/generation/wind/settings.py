"""The `wind` block, the turbines that it can name, and what the wind stage reads of it.

The curves are read from the files of NREL's turbine-models package, since importing it takes seconds.
"""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal

from wattworth.core.equipment import AGEING_LOSS, Equipment, purchase_price
from wattworth.core.errors import Problem, suggest
from wattworth.core.quantities import Decay, Kilowatts, Losses, Number, Whole, shortest
from wattworth.core.schedule import Money
from wattworth.core.settings import Omission, Role, Settings, setting
from wattworth.core.storage.datafile import DataFile
from wattworth.core.text import say
from wattworth.files.settings import Profile
from wattworth.generation.wind.shear import SHEAR_BOUNDS

CURVE_LOSSES = 0.1
_AT_THE_HUB = ("hub_height_m", "shear_exponent", "speed_factor", "density_correction", "power_control")


@dataclass(frozen=True)
class Turbine:
    """A tabulated curve. One without `rated_kw` is generic, and gives its power per kW of nameplate."""

    speeds_m_s: tuple[float, ...]
    powers: tuple[float, ...]
    rated_kw: float | None


@cache
def curve_files() -> Mapping[str, Path]:
    """The file of each turbine, by its name."""
    spec = find_spec("turbine_models")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("turbine-models is not installed.")
    return {path.stem: path for path in sorted(Path(spec.origin).parent.glob("data/*/*.csv"))}


@cache
def turbine_named(name: str) -> Turbine:
    """One of `curve_files`, with its nameplate power."""
    path = curve_files()[name]
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    generic = "Power [-]" in rows[0]
    cells = ((row["Wind Speed [m/s]"], row["Power [-]" if generic else "Power [kW]"]) for row in rows)
    speeds, powers = zip(*((float(speed), float(power)) for speed, power in cells if speed), strict=True)
    return Turbine(speeds, powers, None if generic else _nameplate_kw(path))


def _nameplate_kw(curve: Path) -> float:
    sheet = curve.parents[2] / "specs" / curve.parent.name / f"{curve.stem}.yaml"
    # A name rounds its rating, as in 2.6MW for 2,550 kW, so it serves only where there is no data sheet.
    text = sheet.read_text(encoding="utf-8") if sheet.exists() else ""
    found = re.search(r"^rated_power: *([\d.]+)", text, re.MULTILINE) or re.search(r"_([\d.]+)kW", curve.stem)
    if found is None:
        raise LookupError(f"turbine-models gives no rating for {curve.stem}.")
    return float(found[1])


class WindSource(Settings):
    """The keys that a scenario and the wind stage share."""

    power_curve: DataFile | None = setting(say("power curve"), None)
    """A table of wind speed against one turbine's power."""
    profile: Profile | None = setting(say("Wind output profile"), None)
    """A series of kW per rated kW, used in place of the weather and a curve."""
    rated_kw: Kilowatts | None = setting(say("Turbine size"), None, role=Role.SIZE)
    """The nameplate power of one turbine. A named turbine has its own, unless its curve is a generic one."""
    hub_height_m: Annotated[float, Number(2, 300)] | None = setting(say("Hub height"), None)
    """The height of the rotor's centre above the ground."""
    shear_exponent: Annotated[float, SHEAR_BOUNDS] | None = setting(say("shear exponent"), None)
    """How fast wind grows with height. If left out, it is fitted to two measured heights, or else 0.14."""
    speed_factor: Annotated[float, Number(0.3, 2)] = setting(say("Wind speed, as a multiple"), 1)
    """The site's long-term mean speed over that of the weather record."""
    density_correction: bool = setting(say("air density correction"), False)
    """Whether to correct the curve for the density of the air, as IEC 61400-12 does."""
    power_control: Literal["active", "stall"] = setting(say("power control"), "active")
    """For that correction: `active` pitch or speed control shifts the curve, and fixed-speed `stall` scales it."""


class WindRequest(WindSource):
    """The output of one rated kW. A named turbine comes as its points, so that new curve data is noticed."""

    speeds_m_s: tuple[float, ...] = ()
    """The wind speeds of a named turbine's curve."""
    powers: tuple[float, ...] = ()
    """Its power at each: in kW with `rated_kw`, and otherwise per kW of nameplate."""
    losses_fraction: Losses = 0
    """The share of output that is lost."""


class WindSettings(Equipment, WindSource):
    """Wind turbines of one kind."""

    turbine: str | None = setting(say("Turbine"), None, role=Role.SIZE)
    """The name of a power curve in the turbine-models package, such as `BergeyExcel10_8.9kW_7`."""
    count: Annotated[int, Whole(0, 10_000)] = setting(say("Turbines"), 1, varies=True, role=Role.SIZE)
    """How many turbines there are."""
    losses_fraction: Losses | None = setting(say("losses"), None, omitted=Omission(say("losses"), "always"))
    """Output lost to downtime, turbulence, wakes, ice and wiring. If left out, 10% of a curve and none of a profile."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW of nameplate, installed."""
    degradation_rate: Decay = setting(say("Turbine degradation"), 0, varies=True, role=Role.AGEING, omitted=AGEING_LOSS)
    """The share of output lost each year."""

    # The mast and the site stay when one turbine displaces another. Only the nameplate goes with its curve.
    sources = {"turbine": ("rated_kw",), "power_curve": ("rated_kw",), "profile": ("rated_kw",)}

    def request(self) -> WindRequest:
        """What the wind stage reads."""
        if self.profile is not None:
            return WindRequest(profile=self.profile, losses_fraction=self.losses_fraction or 0)
        shared = {key: getattr(self, key) for key in _AT_THE_HUB}
        shared["losses_fraction"] = CURVE_LOSSES if self.losses_fraction is None else self.losses_fraction
        if self.turbine is None:
            return WindRequest(power_curve=self.power_curve, rated_kw=self.rated_kw, **shared)
        named = turbine_named(self.turbine)
        return WindRequest(speeds_m_s=named.speeds_m_s, powers=named.powers, rated_kw=named.rated_kw, **shared)

    def problems(self) -> Iterator[Problem]:
        """A curve has a hub height, and every source a nameplate."""
        if self.profile is None and self.hub_height_m is None:
            yield Problem("is missing.", "Give the height of the rotor's centre in metres.", "hub_height_m")
        if self.profile is not None and self.speed_factor != 1:
            yield Problem("cannot correct a profile, which holds no speeds.", "Remove it.", "speed_factor")
        if self.turbine is not None and self.turbine not in curve_files():
            what = f"is {self.turbine}, which turbine-models does not have."
            yield Problem(what, _nearest_turbines(self.turbine), "turbine")
        else:
            yield from self._nameplate_problems(turbine_named(self.turbine).rated_kw if self.turbine else None)

    def _nameplate_problems(self, known_kw: float | None) -> Iterator[Problem]:
        if known_kw is None and self.rated_kw is None:
            yield Problem("is missing.", "Give the nameplate power of one turbine in kW.", "rated_kw")
        elif known_kw is not None and self.rated_kw not in (None, known_kw):
            what = f"is {shortest(self.rated_kw or 0)}, but {self.turbine} is rated at {shortest(known_kw)} kW."
            yield Problem(what, "Remove it, and set count for more turbines.", "rated_kw")
        elif self.power_curve is not None and self.rated_kw == 0:
            yield Problem("is 0, but a power curve needs its nameplate.", "For no turbine, write count: 0.", "rated_kw")

    def _source_problems(self) -> Iterator[Problem]:
        if all(getattr(self, source) is None for source in self.sources):
            yield Problem("names no turbine.", "Give one of turbine, power_curve and profile.")
        else:
            yield from super()._source_problems()


def _nearest_turbines(name: str) -> str:
    containing = [known for known in curve_files() if name.replace(" ", "").lower() in known.lower()]
    return f"Did you mean {' or '.join(containing[:6])}?" if containing else suggest(name, curve_files())
