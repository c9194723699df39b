"""The settings that one appraisal reads."""

from functools import cached_property
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator, ValidationInfo

from wattworth.billing.settings import TariffSettings
from wattworth.core.errors import Problem, refuse, suggest
from wattworth.core.quantities import Number, Year, Years, describe
from wattworth.core.schedule import Horizon, Schedule, Scheduled, SignedRate, parse_currency
from wattworth.core.settings import Settings
from wattworth.equipment.battery import BatterySettings
from wattworth.equipment.generator import GeneratorSettings
from wattworth.equipment.grid import GridSettings
from wattworth.equipment.inverter import InverterSettings
from wattworth.generation.pv.settings import PvSettings
from wattworth.generation.wind.settings import WindSettings
from wattworth.load.heating_settings import HeatingSettings
from wattworth.load.settings import LoadSettings
from wattworth.models.registry import MODULES, model_named
from wattworth.weather.settings import SiteSettings, WeatherSettings


def _model_settings(written: Any, info: ValidationInfo) -> Settings:
    if isinstance(written, Settings):
        return written
    kinds = ", ".join(MODULES)
    if not isinstance(written, dict):
        refuse(Problem(f"is {describe(written)}, but it must be a mapping.", f"Write {{kind: KIND}}, one of: {kinds}."))
    if "kind" not in written:
        refuse(Problem("is missing.", f"Use one of: {kinds}.", "kind"))
    if (kind := str(written["kind"])) not in MODULES:
        refuse(Problem(f"is {kind}, which is not a model.", suggest(kind, MODULES), "kind"))
    settings: Settings = model_named(kind).settings.model_validate(written, context=info.context)
    return settings


def _distinct_codes(written: Any) -> Any:
    """Codes are put in capitals after `extends` has merged them, when it is too late to tell which came last."""
    codes = [str(code).strip().upper() for code in written] if isinstance(written, dict) else []
    if twice := [code for code in codes if codes.count(code) > 1]:
        refuse(Problem(f"has {twice[0]} in two spellings.", f"Write {twice[0]} in every part that gives it."))
    return written


Currency: TypeAlias = Annotated[str, PlainValidator(parse_currency, json_schema_input_type=str)]
ExchangeRate: TypeAlias = Annotated[Schedule, Scheduled(Number(0, 1e7, open_low=True))]
ModelBlock: TypeAlias = Annotated[Settings, PlainValidator(_model_settings), PlainSerializer(Settings.dump)]


class Project(Settings):
    """A site, its equipment and its money."""

    currency: Currency | None = None
    """The three-letter code of the money in which results are given."""
    start_year: Year | None = None
    """The first operating year."""
    years: Years | None = None
    """How many operating years are appraised."""
    discount_rate: SignedRate | None = None
    """The nominal yearly rate at which later money is discounted."""
    exchange_rates: Annotated[
        dict[Currency, ExchangeRate],
        BeforeValidator(_distinct_codes),
        AfterValidator(lambda rates: dict(sorted(rates.items()))),
    ] = {}
    """For each other currency, how much of the scenario's own one unit of it costs."""
    step_minutes: Literal[60, 30, 15] = 60
    """The length of a step of the simulation."""
    site: SiteSettings | None = None
    """Where it stands. A weather file's own site fills what is left out."""
    weather: WeatherSettings | None = None
    """The source of weather."""
    pv: PvSettings | None = None
    """The PV arrays."""
    wind: WindSettings | None = None
    """The wind turbines."""
    load: LoadSettings | None = None
    """The demand for electricity."""
    heating: HeatingSettings | None = None
    """The demand for heat, and what meets it."""
    inverter: InverterSettings | None = None
    """One AC limit that the PV arrays and the battery share."""
    battery: BatterySettings | None = None
    """The battery."""
    generator: GeneratorSettings | None = None
    """The fuel generator."""
    grid: GridSettings | None = None
    """The grid connection and its outages."""
    tariff: TariffSettings | None = None
    """What energy costs to buy, and earns when sold."""
    model: ModelBlock | None = None
    """The economic model, chosen by `kind`. Without it, a scenario reports energy alone."""

    @property
    def kind(self) -> str | None:
        """The model's name."""
        return getattr(self.model, "kind", None)

    @cached_property
    def horizon(self) -> Horizon:
        """The project's years and money. Validation sees to it that a scenario with a model has them."""
        if self.start_year is None or self.years is None or self.currency is None:
            raise ValueError("A scenario without a model has no horizon.")
        return Horizon(self.start_year, self.years, self.currency, self.exchange_rates)
