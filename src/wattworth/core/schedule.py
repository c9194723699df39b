"""Amounts and rates that may change from year to year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from wattworth.core.arrays import Floats, Ints, PerDesign
from wattworth.core.errors import InputError, NoSuchName, Problem, RefusedError, refuse, suggest
from wattworth.core.quantities import MJ_PER_KWH, Number, Share, Whole, describe
from wattworth.core.storage.datafile import FileSource, Kind, Wanted

Steps: TypeAlias = tuple[tuple[int, float], ...]

_YEAR = Whole(1900, 2200)
NUMERIC_OPTIONS: Mapping[str, Number] = {
    "growth_rate": Share(-0.9, 1, open_high=True),
    "scale": Number(0, 1e6),
    "base_year": _YEAR,
}
_OPTIONS = ("value", "file", "column", "unit", "currency", "fixed_at", "plain", *NUMERIC_OPTIONS)
_PER = {"coefficient": "kw", "outlooks": "kwh"}
"""What money buys in the two settings whose names do not end in it."""
PLAIN_PARTS = ("value", "scale")
"""The parts of a bare number that can change and leave it one."""

SCHEDULE_PARTS = ("value", "growth_rate", "scale")
"""The parts in which designs may differ within one call."""


@dataclass(frozen=True)
class Schedule:
    """One value for each calendar year. A schedule from a file keeps the numbers and forgets the file."""

    value: float | Steps
    growth_rate: float = 0.0
    scale: float = 1.0
    base_year: int | None = None
    currency: str | None = None
    fixed_at: str | None = None
    plain: bool = False
    """A bare number, perhaps scaled: the only form to which a model's inflation applies."""
    by_energy: bool = field(default=False, compare=False)
    """Whether its file priced energy. A dump does not keep this."""

    @property
    def changes(self) -> bool:
        """Whether the written value differs between years."""
        return self.fixed_at is None and (isinstance(self.value, tuple) or self.growth_rate != 0)

    def dump(self) -> Any:
        """The shortest form that reads back as this schedule."""
        if self.plain and self.scale == 1:
            return self.value
        value = {str(year): step for year, step in self.value} if isinstance(self.value, tuple) else self.value
        blank = vars(Schedule(0.0))
        written = {name: given for name, given in vars(self).items() if name in _OPTIONS and given != blank[name]}
        return written | {"value": value}


def constant(value: float) -> Schedule:
    """The schedule of a bare number, as for a field's default."""
    return Schedule(float(value), plain=True)


@dataclass(frozen=True)
class Horizon:
    """The project's years 0 to T, and its money. Year 1 is `start_year`, whose values year 0 also uses."""

    start_year: int
    years: int
    currency: str
    exchange_rates: Mapping[str, Schedule] = field(default_factory=dict)

    @property
    def calendar_years(self) -> Ints:
        """The calendar year whose values hold in each of the years 0 to T."""
        return self.start_year + np.maximum(np.arange(self.years + 1) - 1, 0)

    def over(self, schedule: Schedule) -> Floats:
        """The schedule in years 0 to T, in the project's currency. If designs differ in it, there is a row for each."""
        amounts = self.unconverted(schedule)
        if schedule.currency in (None, self.currency):
            return amounts
        return amounts * self.unconverted(self.exchange_rates[str(schedule.currency)])

    def rows(self, schedule: Schedule) -> Floats:
        """Like `over`, always with a row for each design or one that they share."""
        return np.atleast_2d(self.over(schedule))

    def unconverted(self, schedule: Schedule) -> Floats:
        """The schedule in its own currency."""
        years = np.full(self.years + 1, self.start_year) if schedule.fixed_at else self.calendar_years
        if isinstance(schedule.value, tuple):
            starts, steps = zip(*schedule.value, strict=True)
            # Years before the first step are refused wherever they count.
            value: float | Floats = np.array(steps)[np.maximum(np.searchsorted(starts, years, side="right") - 1, 0)]
        else:
            value = _column(schedule.value)
        growth = _compound(_column(schedule.growth_rate), years, schedule.base_year or self.start_year)
        return np.asarray(value * growth * _column(schedule.scale), dtype=np.float64)


def _column(number: float) -> float | Floats:
    return number.values[:, np.newaxis] if isinstance(number, PerDesign) else number


def _compound(rate: float | Floats, years: Ints, base_year: int) -> Floats:
    if np.isscalar(rate) and rate == 0:
        return np.ones(len(years))
    # Repeated products, since NumPy's power can differ in the last bit with the size of the array.
    elapsed = years - base_year
    factors = np.ones((*np.shape(rate)[:-1], np.abs(elapsed).max() + 1))
    factors[..., 1:] += rate
    powers = np.cumprod(factors, axis=-1)[..., np.abs(elapsed)]
    return np.where(elapsed < 0, 1 / powers, powers)


@dataclass(frozen=True)
class Scheduled:
    """Read a schedule whose values have these bounds: `Annotated[Schedule, Scheduled(Share())]`."""

    bounds: Number
    money: bool = False
    unit_mj_key: str = ""
    """For a fuel's price, the earlier key of the same block that gives the energy in a unit of it."""
    name: str = field(default="", compare=False)
    """The name of the setting that is being read."""

    def parse(self, written: object, source: FileSource | None = None, unit_kwh: float = 1.0) -> Schedule:
        """The schedule in any of its four written forms. A file's price of energy becomes one per `unit_kwh`."""
        if isinstance(written, Schedule):
            return written
        if not isinstance(written, dict):
            return constant(self.bounds.parse(written))
        if all(str(key).isdecimal() for key in written):
            return Schedule(self._steps(written))
        options = {str(key): value for key, value in written.items() if value is not None}
        self._check_names(options)
        if "plain" in options and not _can_be_plain(options):
            refuse(Problem("can only be true, beside one value and its scale.", "Remove it.", "plain"))
        numbers = {
            name: _within(name, kind.parse, options[name]) for name, kind in NUMERIC_OPTIONS.items() if name in options
        }
        currency = _within("currency", parse_currency, options["currency"]) if "currency" in options else None
        if "file" in options:
            schedule = self._from_file(options, source, currency, unit_kwh, numbers.get("scale", 1.0))
        else:
            read = self._steps if isinstance(options["value"], dict) else self.bounds.parse
            schedule = Schedule(_within("value", read, options["value"]), currency=currency)
        return replace(schedule, fixed_at=options.get("fixed_at"), plain="plain" in options, **numbers)

    def _check_names(self, options: Mapping[str, Any]) -> None:
        for name in options:
            if name.isdecimal():
                refuse(Problem("mixes years with other keys.", "Put the years under value: {value: {2024: 1.5}, ...}."))
            if name not in _OPTIONS:
                refuse(NoSuchName("is not a key of a schedule.", suggest(name, _OPTIONS), name))
        if ("value" in options) == ("file" in options):
            refuse(
                Problem("needs either a value or a file.", "Write {value: 4.32, ...} or {file: PATH, column: NAME}.")
            )
        for name in ("column", "unit"):
            if name in options and "file" not in options:
                refuse(Problem("is read only beside file.", "Remove it.", name))
        if "unit" in options and not (self.money or isinstance(self.bounds, Share)):
            refuse(Problem("is given, but this is neither money nor a rate.", "Remove it.", "unit"))
        if "currency" in options and not self.money:
            refuse(Problem("is given, but this is not an amount of money.", "Remove it.", "currency"))
        if options.get("fixed_at", "start_year") != "start_year":
            refuse(Problem(f"is {describe(options['fixed_at'])}.", "Write fixed_at: start_year.", "fixed_at"))

    def _steps(self, written: Mapping[Any, Any]) -> Steps:
        steps = {
            _within(str(year), _YEAR.parse, year): _within(str(year), self.bounds.parse, value)
            for year, value in written.items()
        }
        if not steps:
            refuse(Problem("has no values.", "Write a number, or years with their values: {2024: 1.5}."))
        return tuple(sorted(steps.items()))

    def _from_file(
        self, options: Mapping[str, Any], source: FileSource | None, currency: str | None, unit_kwh: float, scale: float
    ) -> Schedule:
        """The values and their currency. Money keeps the unit that its column states."""
        if source is None:
            refuse(Problem("can be read only within a study.", "Write the values by year instead.", "file"))
        try:
            column, unit = (str(options[name]) if name in options else None for name in ("column", "unit"))
            per = _PER.get(self.name, self.name.partition("_per_")[2])
            wanted = Wanted(self._kind, currency, "scale" in options, unit, per)
            read = source.read_years(source.find(str(options["file"])), column, wanted)
            factor = read.to_kwh * unit_kwh if read.to_kwh else 1.0
            # A scale of about 1000 on a price per W is that very conversion, made by hand.
            by_hand = scale**2 > read.to_key > 1 or scale**2 < read.to_key < 1
            to_key = 1.0 if by_hand else read.to_key
            steps = self._steps({year: value * factor * to_key for year, value in read.values.items()})
        except InputError as error:
            refuse(
                *(NoSuchName(f"reads {p.place or options['file']}. {p.what}", p.fix, "file") for p in error.problems)
            )
        except RefusedError as error:
            refuse(
                *(Problem(f"reads {options['file']}, where {p.key} {p.what}", p.fix, "file") for p in error.problems)
            )
        if not _is_near(scale, 1) and any(_is_near(scale, done) for done in (read.to_kwh or 1, factor)):
            what = f"is {scale:g}, but the unit that {options['file']} states is already converted."
            refuse(Problem(what, "Leave that factor out of it.", "scale"))
        return Schedule(steps, currency=read.currency, by_energy=read.to_kwh is not None)

    @property
    def _kind(self) -> Kind:
        if self.money or self.name == "exchange_rates":
            return "money" if self.money else "exchange"
        return "share" if isinstance(self.bounds, Share) else "number"

    def _validate(self, written: object, info: core_schema.ValidationInfo) -> Schedule:
        unit_mj = info.data.get(self.unit_mj_key) if self.unit_mj_key else None
        return self.parse(written, info.context, unit_mj / MJ_PER_KWH if unit_mj else 1.0)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            replace(self, name=handler.field_name or "")._validate,
            serialization=core_schema.plain_serializer_function_ser_schema(Schedule.dump),
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [self.bounds.json_schema(), {"$comment": "schedule"}]}


def _can_be_plain(options: Mapping[str, Any]) -> bool:
    alone = options.keys() <= {"plain", *PLAIN_PARTS}
    return alone and options["plain"] is True and not isinstance(options["value"], dict)


def parse_currency(written: object) -> str:
    """A three-letter code, in capitals."""
    if not (isinstance(written, str) and len(written) == 3 and written.isascii() and written.isalpha()):
        refuse(Problem(f"is {describe(written)}, but it must be a three-letter code.", "Write one such as UAH or EUR."))
    return written.upper()


def _is_near(scale: float, factor: float) -> bool:
    return factor / 3 < scale < factor * 3


def _within(key: str, read: Any, written: object) -> Any:
    try:
        return read(written)
    except RefusedError as error:
        refuse(*(problem.under(key) for problem in error.problems))


ZERO = constant(0)
Money: TypeAlias = Annotated[Schedule, Scheduled(Number(0, 1e13), money=True)]
FuelPrice: TypeAlias = Annotated[
    Schedule, Scheduled(Number(0, 1e13), money=True, unit_mj_key="calorific_value_mj_per_unit")
]
Price: TypeAlias = Annotated[Schedule, Scheduled(Number(-1e6, 1e6), money=True)]
"""Money per unit, which a market can push below zero."""
Rate: TypeAlias = Annotated[Schedule, Scheduled(Share(0, 1, open_high=True))]
SignedRate: TypeAlias = Annotated[Schedule, Scheduled(Share(-0.2, 1, open_high=True))]
