"""The settings that one appraisal reads."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator, ValidationInfo

from wattworth.billing.edges import edges_of_windows, step_for
from wattworth.billing.settings import DemandCharge, TariffSettings, Zone
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import StepMinutes
from wattworth.core.errors import Problem, refuse
from wattworth.core.quantities import Number, Year, Years, describe
from wattworth.core.schedule import Horizon, Schedule, Scheduled, SignedRate
from wattworth.core.settings import Role, Settings, instances, setting
from wattworth.core.text import say
from wattworth.equipment.battery import BatterySettings
from wattworth.equipment.generator import GeneratorSettings
from wattworth.equipment.grid import GridSettings
from wattworth.equipment.inverter import InverterSettings
from wattworth.equipment.offer import OfferSettings
from wattworth.files.settings import Currency
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind.settings import WindSettings
from wattworth.load.heating_settings import HeatingSettings
from wattworth.load.settings import LoadSettings
from wattworth.models.registry import UnusableModelError, declared_by, kinds
from wattworth.weather.settings import SiteSettings, WeatherSettings


def _model_settings(written: Any, info: ValidationInfo) -> Settings:
    if isinstance(written, Settings):
        return written
    if not isinstance(written, dict):
        fix = f"Write {{kind: KIND}}, one of: {', '.join(kinds())}."
        refuse(Problem(f"is {describe(written)}, but it must be a mapping.", fix))
    if "kind" not in written:
        refuse(Problem("is missing.", f"Use one of: {', '.join(kinds())}.", "kind"))
    try:
        model = declared_by(str(written["kind"]))
    except UnusableModelError as error:
        refuse(error.problem)
    settings: Settings = model.settings.model_validate(written, context=info.context)
    return settings


def _distinct_codes(written: Any) -> Any:
    """Codes are put in capitals after `extends` has merged them, when it is too late to tell which came last."""
    codes = [str(code).strip().upper() for code in written] if isinstance(written, dict) else []
    if twice := [code for code in codes if codes.count(code) > 1]:
        refuse(Problem(f"has {twice[0]} in two spellings.", f"Write {twice[0]} in every part that gives it."))
    return written


ExchangeRate: TypeAlias = Annotated[Schedule, Scheduled(Number(0, 1e7, open_low=True))]
ModelBlock: TypeAlias = Annotated[Settings, PlainValidator(_model_settings), PlainSerializer(Settings.dump)]


class Project(Settings):
    """A site, its equipment and its money."""

    currency: Currency | None = setting(say("Currency"), None)
    """The three-letter code of the money in which results are given."""
    start_year: Year | None = setting(say("First operating year"), None, role=Role.CLIENT)
    """The first operating year."""
    years: Years | None = setting(say("Project life"), None, role=Role.LIFE | Role.CLIENT)
    """How many operating years are appraised."""
    discount_rate: SignedRate | None = setting(say("Discount rate"), None, varies=True, role=Role.CLIENT)
    """The nominal yearly rate at which later money is discounted."""
    exchange_rates: Annotated[
        dict[Currency, ExchangeRate],
        BeforeValidator(_distinct_codes),
        AfterValidator(lambda rates: dict(sorted(rates.items()))),
    ] = setting(say("Exchange rate"), {}, varies=True)
    """For each other currency, how much of the scenario's own one unit of it costs."""
    given_step_minutes: StepMinutes | None = setting(say("Time step"), None, alias="step_minutes")
    """The length of a step of the simulation. If left out, the longest on which the tariff's zones begin and end."""
    site: SiteSettings | None = setting(say("Site"), None)
    """Where it stands. A weather file's own site fills what is left out."""
    weather: WeatherSettings | None = setting(say("Weather"), None)
    """The source of weather."""
    pv: PvSettings | None = setting(say("PV arrays"), None)
    """The PV arrays."""
    wind: WindSettings | None = setting(say("Wind turbines"), None)
    """The wind turbines."""
    load: LoadSettings | None = setting(say("Consumption"), None, role=Role.BASELINE)
    """The demand for electricity."""
    heating: HeatingSettings | None = setting(say("Heating"), None)
    """The demand for heat, and what meets it."""
    inverter: InverterSettings | None = setting(say("Inverter"), None)
    """One AC limit that the PV arrays and the battery share."""
    battery: BatterySettings | None = setting(say("Battery"), None)
    """The battery."""
    generator: GeneratorSettings | None = setting(say("Generator"), None)
    """The fuel generator."""
    grid: GridSettings | None = setting(say("Grid"), None)
    """The grid connection and its outages."""
    tariff: TariffSettings | None = setting(say("Tariff"), None)
    """What energy costs to buy, and earns when sold."""
    offer: OfferSettings | None = setting(say("Offer"), None)
    """An installer's price for all the new equipment."""
    model: ModelBlock | None = setting(say("Economic model"), None)
    """The economic model, chosen by `kind`. Without it, a scenario reports energy alone."""

    @property
    def kind(self) -> str | None:
        """The model's name."""
        return getattr(self.model, "kind", None)

    @property
    def horizon(self) -> Horizon:
        """The project's years and money. Validation sees to it that a scenario with a model has them."""
        if self.start_year is None or self.years is None or self.currency is None:
            raise ValueError("A scenario without a model has no horizon.")
        return Horizon(self.start_year, self.years, self.currency, self.exchange_rates)

    @property
    def edges(self) -> dict[str, int]:
        """The clock times between whole hours at which a zone or a demand charge begins or ends."""
        windows: dict[str, Window] = {}
        if self.tariff and self.tariff.buy:
            windows |= instances(Zone, self.tariff.buy.zones, "tariff.buy.zones.")
            windows |= instances(DemandCharge, self.tariff.buy.demand_charges, "tariff.buy.demand_charges.")
        if self.model:
            windows |= instances(Zone, self.model, "model.")
        if self.load and self.load.night_hours:
            windows["load.night_hours"] = self.load.night_hours
        return edges_of_windows(windows)

    @property
    def step_minutes(self) -> StepMinutes:
        """The step that is used."""
        return self.given_step_minutes or step_for(self.edges.values())

    @property
    def is_connected(self) -> bool:
        """Whether it has a grid."""
        return self.grid is None or self.grid.connected

    @property
    def has_existing_equipment(self) -> bool:
        """Whether any electrical equipment is there without the project."""
        faces = self.pv.faces().values() if self.pv else ()
        return any(each and each.existing for each in (*faces, self.wind, self.inverter, self.battery, self.generator))


def one_source(project: Project, key: str, stated: object, *blocks: str) -> Iterator[Problem]:
    """An energy figure is either stated at `key`, or comes from one of these hourly blocks."""
    given = [block for block in blocks if getattr(project, block) is not None]
    if stated is not None and given:
        what = f"is stated, but it would also come from {' and '.join(given)}."
        yield Problem(what, f"Give one, not both: write {key}: null, or remove {' and '.join(given)}.", key)
    elif stated is None and not given:
        yield Problem("is missing.", f"State it, or give {' or '.join(blocks)} to work it out hour by hour.", key)


def unread_energy(project: Project) -> Iterator[Problem]:
    """Keys that would seem to shape the answer of a published model, and that `Model.ignores` cannot name."""
    if project.weather and not (project.pv or project.wind or project.heating):
        what = "is not read, since the model runs on its stated figures."
        yield Problem(what, "Remove it, or replace a stated figure by the block that works it out.", "weather")
    if project.site and not (project.weather or project.pv or project.wind or project.load):
        yield Problem("is not read, since the model runs on its stated figures.", "Remove it.", "site")
    for name, array in project.pv.arrays.items() if project.pv else ():
        if array.existing:
            what = f"is never read by the model {project.kind}, which buys every array."
            yield Problem(what, "Remove it, or use the model prosumer.", f"pv.arrays.{name}.existing")


def unused_heating(project: Project) -> Iterator[Problem]:
    """To a model of electricity, heating is only a part of the load."""
    if project.heating and (project.heating.source is None or project.heating.source.kind == "boiler"):
        what = f"is never read by the model {project.kind}, since it uses no electricity."
        yield Problem(what, "Remove it, or give it a heat_pump or resistance as its source.", "heating")
