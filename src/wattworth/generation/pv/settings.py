"""The `pv` block, which is one array or several roof faces, and what the stages read of each face."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from wattworth.core.arrays import Floats, per_design
from wattworth.core.equipment import AGEING_LOSS, Equipment, purchase_price
from wattworth.core.errors import Problem
from wattworth.core.quantities import Decay, Fraction, Kilowatts, Losses, MonthlyShares, Number, Share, shortest
from wattworth.core.schedule import Money
from wattworth.core.settings import Named, Omission, Role, Settings, setting
from wattworth.core.text import say
from wattworth.files.settings import Profile

_PVWATTS_ONLY = ("albedo_fraction", "mounting", "losses_fraction", "dc_ac_ratio", "inverter_efficiency")

Method: TypeAlias = Literal["pvwatts", "cloud_fraction"]
Mounting: TypeAlias = Literal["open", "roof"]
Tilt: TypeAlias = Annotated[float, Number(0, 90)]
Azimuth: TypeAlias = Annotated[float, Number(0, 360)]
Skyline: TypeAlias = Annotated[tuple[Annotated[float, Number(0, 90)], ...], Field(min_length=1, max_length=360)]
DcAcRatio: TypeAlias = Annotated[float, Number(0.3, 3)]
InverterEfficiency: TypeAlias = Annotated[float, Share(0.7, 0.995)]
TemperatureCoefficient: TypeAlias = Annotated[float, Share(-0.01, 0)]

SHADE = Omission(say("shade from the horizon"), "always")
SNOW = Omission(say("snow"), "always")
DIRT = Omission(say("dirt"), "always")


class IrradianceRequest(Settings):
    """The plane of an array, and what surrounds it."""

    method: Method = setting(say("yield model"), "pvwatts")
    """`pvwatts` works from irradiance. `cloud_fraction` is the Lviv paper's model from cloud cover, and reads low."""
    tilt_deg: Tilt = setting(say("PV tilt"), 35)
    """The slope of the modules: 0 is flat and 90 is a wall."""
    azimuth_deg: Azimuth | None = setting(say("PV azimuth"), None)
    """The direction that they face, clockwise from north: 90 is east, 180 south. The equator, if left out."""
    albedo_fraction: Fraction = setting(say("albedo"), 0.2)
    """The share of light that the ground reflects."""
    horizon_deg: Skyline | None = setting(say("horizon"), None, omitted=SHADE)
    """The height of the skyline in equally spaced directions, clockwise from north. Open, if left out."""


class Conversion(Settings):
    """How modules and their inverter turn light into AC power."""

    method: Method = setting(say("yield model"), "pvwatts")
    """`pvwatts` works from irradiance. `cloud_fraction` is the Lviv paper's model from cloud cover, and reads low."""
    mounting: Mounting = setting(say("mounting"), "open")
    """`open` for a rack with air behind it, or `roof` for modules close to a roof, which run hotter."""
    temperature_coefficient: TemperatureCoefficient = setting(say("temperature coefficient"), -0.0037)
    """The change in power for each kelvin above 25 °C, as a share: -0.0037 or -0.37%."""
    losses_fraction: Losses = setting(say("losses"), 0.1408)
    """DC losses all year: wiring, mismatch, downtime and the like. The default holds 2% of soiling and no snow."""
    dc_ac_ratio: DcAcRatio = setting(say("DC/AC ratio"), 1.2)
    """The modules' rating over the AC rating of their inverter, which clips the rest."""
    inverter_efficiency: InverterEfficiency = setting(say("inverter efficiency"), 0.96)
    """The inverter's nominal efficiency."""
    snow_loss_fraction: MonthlyShares | None = setting(say("snow loss"), None, omitted=SNOW)
    """The share of output lost to snow in each month, from January. None, if left out."""
    soiling_loss_fraction: MonthlyShares | None = setting(say("soiling loss"), None, omitted=DIRT)
    """The share of output lost to dirt beyond `losses_fraction`: one value, or one for each month."""


class PvRequest(Conversion):
    """The output of one installed kW: modelled, or else read from `profile`."""

    profile: Profile | None = setting(say("PV output profile"), None)
    """A series of AC kW per installed kW, which overrides the model's keys and takes no further loss."""


_PHYSICAL = tuple(IrradianceRequest.model_fields | Conversion.model_fields)
_physical_values = attrgetter(*_PHYSICAL)


@dataclass(frozen=True)
class Face:
    """One array. It has a `share` of a rating, which is its own or that of the plant."""

    rating_kw: float
    share: float
    irradiance: IrradianceRequest | None
    pv: PvRequest
    existing: bool = False

    @property
    def size_kw(self) -> Floats:
        """Its installed DC power in each design."""
        return per_design(self.rating_kw) * self.share


class ArraySettings(Settings):
    """One roof face. What it leaves out comes from `pv`."""

    dc_kw: Kilowatts | None = setting(say("PV size"), None, varies=True, role=Role.SIZE)
    """The rating of its modules."""
    share_fraction: Fraction | None = setting(say("share of the plant"), None, role=Role.SIZE)
    """Its share of `pv.dc_kw`, in place of a rating of its own."""
    existing: bool | None = setting(say("already installed"), None, role=Role.EXISTING)
    """This face is already installed, so nobody buys it, and it is in the baseline too."""
    tilt_deg: Tilt | None = setting(say("PV tilt"), None)
    """Its slope: 0 is flat and 90 is a wall."""
    azimuth_deg: Azimuth | None = setting(say("PV azimuth"), None)
    """The direction that it faces, clockwise from north."""
    albedo_fraction: Fraction | None = setting(say("albedo"), None)
    """The share of light that the ground before it reflects."""
    horizon_deg: Skyline | None = setting(say("horizon"), None, omitted=SHADE)
    """Its skyline in equally spaced directions, clockwise from north."""
    mounting: Mounting | None = setting(say("mounting"), None)
    """`open` or `roof`."""
    temperature_coefficient: TemperatureCoefficient | None = setting(say("temperature coefficient"), None)
    """The change in its power for each kelvin above 25 °C, as a share."""
    losses_fraction: Losses | None = setting(say("losses"), None)
    """Its DC losses all year."""
    dc_ac_ratio: DcAcRatio | None = setting(say("DC/AC ratio"), None)
    """Its rating over the AC rating of its inverter."""
    inverter_efficiency: InverterEfficiency | None = setting(say("inverter efficiency"), None)
    """The nominal efficiency of its inverter."""
    snow_loss_fraction: MonthlyShares | None = setting(say("snow loss"), None, omitted=SNOW)
    """The share of its output lost to snow in each month."""
    soiling_loss_fraction: MonthlyShares | None = setting(say("soiling loss"), None, omitted=DIRT)
    """The share of its output lost to dirt: one value, or one for each month."""

    sources = {"dc_kw": (), "share_fraction": ()}

    def problems(self) -> Iterator[Problem]:
        """A face needs a size."""
        if self.dc_kw is None and self.share_fraction is None:
            yield Problem("has no size.", "Give it dc_kw, or a share_fraction of pv.dc_kw.")


class PvSettings(Equipment, PvRequest, IrradianceRequest):
    """The PV plant."""

    dc_kw: Kilowatts | None = setting(say("PV size"), None, varies=True, role=Role.SIZE)
    """The rating of the modules. With `arrays`, it is what their `share_fraction` divides."""
    arrays: Named[ArraySettings] = setting(say("Roof faces"), {})
    """Roof faces by name, each with its size and whichever keys differ from this block's."""
    capex_per_kw: Money = purchase_price(say("cost per kW"))
    """The purchase cost of each kW of modules, installed."""
    degradation_rate: Decay = setting(say("PV degradation"), 0, varies=True, role=Role.AGEING, omitted=AGEING_LOSS)
    """The share of the modules' output that is lost each year, before the inverter."""

    sources = {"profile": (), "arrays": ()}

    def faces(self) -> dict[str, Face]:
        """Each array by name. A plant without `arrays` is one face, named `main`."""
        if self.profile is not None:
            return {"main": Face(self.dc_kw or 0, 1.0, None, PvRequest(profile=self.profile), self.existing)}
        if not self.arrays:
            return {"main": Face(self.dc_kw or 0, 1.0, *_requests(_physical_values(self)), self.existing)}
        return {name: self._face(name, array) for name, array in self.arrays.items()}

    def _face(self, name: str, array: ArraySettings) -> Face:
        own, inherited = vars(array), vars(self)
        values = tuple(inherited[key] if own.get(key) is None else own[key] for key in _PHYSICAL)
        existing = self.existing if array.existing is None else array.existing
        if array.share_fraction is None:
            return Face(array.dc_kw or 0, 1.0, *_requests(values), existing)
        return Face(self.dc_kw or 0, array.share_fraction, *_requests(values), existing)

    def problems(self) -> Iterator[Problem]:
        """Every face has a size, and every key is one that the method reads."""
        shares = [array.share_fraction for array in self.arrays.values() if array.share_fraction is not None]
        if self.dc_kw is None and (shares or not self.arrays):
            yield Problem("is missing.", "Give the rating of the modules in kW.", "dc_kw")
        if shares and abs(sum(shares) - 1) > 0.0011:  # Thirds are written as 0.333.
            what = f"have shares that add up to {shortest(round(sum(shares), 6))}, not 1."
            yield Problem(what, "Make each share_fraction its face's part of pv.dc_kw.", "arrays")
        if self.method == "cloud_fraction" and self.profile is None:
            yield from _unread_by_paper(self)
            for name, array in self.arrays.items():
                yield from (problem.under(f"arrays.{name}") for problem in _unread_by_paper(array))

    def _source_problems(self) -> Iterator[Problem]:
        # No arrays are an empty mapping, which the usual rule would take for a source.
        if self.arrays:
            yield from super()._source_problems()


def _unread_by_paper(block: Settings) -> Iterator[Problem]:
    for key in _PVWATTS_ONLY:
        if key in block.model_fields_set and getattr(block, key) is not None:
            yield Problem("is not read by the cloud_fraction method.", "Remove it, or write method: pvwatts.", key)


@lru_cache(maxsize=4096)
def _requests(values: tuple[Any, ...]) -> tuple[IrradianceRequest, PvRequest]:
    given = dict(zip(_PHYSICAL, values, strict=True))
    return (
        IrradianceRequest(**{key: given[key] for key in IrradianceRequest.model_fields}),
        PvRequest(**{key: given[key] for key in Conversion.model_fields}),
    )
