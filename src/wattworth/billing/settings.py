"""What energy costs to buy, and what it earns when sold."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import AfterValidator

from wattworth.core.arrays import Floats
from wattworth.core.calendar.clock import DAY_MINUTES, Clock, Window, clock_text, month_flags, weekday_flags
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import Problem, refuse
from wattworth.core.quantities import Fraction, Kilowatts, Month, MonthNumbers, Number, Share, Whole, Year, shortest
from wattworth.core.schedule import ZERO, Money, Price, Rate, Schedule, Scheduled
from wattworth.core.settings import Named, Omission, Role, Settings, setting
from wattworth.core.text import say
from wattworth.files.settings import Currency, SeriesRequest, SeriesSettings

_PRICE_KEYS = ("price_per_kwh", "hourly_price", "price_table")


class Zone(Window):
    """Hours in which the price is multiplied by a factor. Outside every zone the factor is 1."""

    factor: Annotated[float, Number(0, 20)] = setting(say("price factor"))
    """What the price is multiplied by."""


@lru_cache(maxsize=256)
def _overlap(first: Zone, second: Zone) -> str | None:
    same_days = (weekday_flags(first.days) & weekday_flags(second.days)).any()
    same_months = (month_flags(first.months) & month_flags(second.months)).any()
    both = first.minutes() & second.minutes()
    if not (same_days and same_months and both.any()):
        return None
    if both.all():
        return "all day"
    start = int(np.argmax(both & ~np.roll(both, 1)))
    end = (start + int(np.argmin(np.roll(both, -start)))) % len(both)
    return f"from {clock_text(start)} to {clock_text(end)}"


def _apart(zones: tuple[Zone, ...]) -> tuple[Zone, ...]:
    fix = "End one where the other begins, or give them different days or months."
    problems = [
        Problem(f"overlap: {_hours(first)} and {_hours(second)} both hold {when}.", fix)
        for first, second in combinations(zones, 2)
        if (when := _overlap(first, second))
    ]
    if problems:
        refuse(*problems)
    return zones


def _hours(zone: Zone) -> str:
    return f"{clock_text(zone.start)}-{clock_text(zone.end)}"


Zones: TypeAlias = Annotated[tuple[Zone, ...], AfterValidator(_apart)]


@lru_cache(maxsize=8)
def zone_factors(zones: tuple[Zone, ...], timeline: Timeline) -> Floats:
    """The factor of each step. A step that straddles zones gets their mean by time."""
    zoned, factors = np.zeros(len(timeline)), np.zeros(len(timeline))
    for zone in zones:
        share = zone.share(timeline)
        zoned += share
        factors += share * zone.factor
    factors += 1 - zoned
    factors.flags.writeable = False
    return factors


RetailPrice: TypeAlias = Annotated[Schedule, Scheduled(Number(0, 1e6), money=True)]

_CHARGES = Omission(say("charges on top of the price"), "buying")
_STANDING_CHARGE = Omission(say("a standing charge"), "off_grid")


class PriceLevel(Settings):
    """How prices that differ by the hour change over the years."""

    growth_rate: Annotated[float, Share(-0.9, 1, open_high=True)] = setting(say("yearly growth"), 0, varies=True)
    """Yearly growth of the hourly prices. With `year: each`, it begins after the file's last year."""
    base_year: Year | None = setting(say("base year"), None)
    """The year to which the prices belong, from which they grow. By default, `start_year`."""
    scale: Annotated[float, Number(0, 1e6)] = setting(say("scale factor"), 1, varies=True)
    """A factor on the hourly prices, such as 1.2 for a sales tax."""
    markup_per_kwh: Price = setting(say("markup"), ZERO, varies=True, omitted=_CHARGES)
    """What is added to each hour's price, after growth and scale. A deduction is negative."""


class HourlyPrice(PriceLevel, SeriesSettings):
    """Prices from a file, such as a day-ahead market's."""

    usual_unit = None

    def problems(self) -> Iterator[Problem]:
        """Prices that are read year by year already say where they belong."""
        yield from super().problems()
        if self.year == "each" and self.base_year is not None:
            yield Problem("cannot be given together with year: each.", "Remove it.", "base_year")


class PriceTable(PriceLevel):
    """Typical prices by month and local clock hour, which need no file."""

    per_kwh: tuple[tuple[Annotated[float, Number(-1e6, 1e6)], ...], ...] = setting(say("prices by month and hour"))
    """Twelve rows, January first, each with the prices of the 24 hours from midnight."""
    currency: Currency | None = setting(say("currency of prices"), None)
    """The three-letter code of their money. By default, the scenario's."""

    def problems(self) -> Iterator[Problem]:
        """The table is whole."""
        fix = "Write 12 rows, one for each month, of 24 prices."
        if len(self.per_kwh) != 12:
            yield Problem(f"has {len(self.per_kwh)} rows.", fix, "per_kwh")
        for month, row in enumerate(self.per_kwh, 1):
            if len(row) != 24:
                yield Problem(f"has {len(row)} prices in row {month}.", fix, "per_kwh")


class Priced(Settings):
    """A price per kWh, in one of three forms."""

    sources = dict.fromkeys(_PRICE_KEYS, ())

    price_per_kwh: Price | None = setting(say("Selling price"), None, varies=True)
    """One price for every hour of a year. If it is negative, only exports that can cancel imports go on."""
    hourly_price: HourlyPrice | None = setting(say("hourly prices"), None)
    """A file with a price for each hour."""
    price_table: PriceTable | None = setting(say("typical prices"), None)
    """Prices by month and clock hour."""

    def problems(self) -> Iterator[Problem]:
        """Prices have no default."""
        if all(getattr(self, key) is None for key in _PRICE_KEYS):
            yield Problem("has no price.", "Give price_per_kwh, hourly_price or price_table.")

    def price_key(self, key: str) -> str:
        """The dotted key of its hourly prices, if the block itself is at `key`."""
        return f"{key}.hourly_price" if self.hourly_price else f"{key}.price_table"

    def request(self, key: str, start_year: int | None) -> SeriesRequest | None:
        """What the prices stage reads, if the prices are in a file."""
        prices = self.hourly_price
        return prices.request(prices.file, self.price_key(key), start_year) if prices else None


class Tier(Settings):
    """Another price for the first kWh of a month. Zones share them in proportion to use, and keep their factors."""

    up_to_kwh: Annotated[float, Number(0, 1e9, open_low=True)] = setting(say("monthly limit"))
    """The month's total at which this tier ends. It begins where the next lower one ends."""
    price_per_kwh: RetailPrice = setting(say("price within the tier"), varies=True)
    """The price within the tier."""
    months: MonthNumbers | None = setting(say("months"), None)
    """The months in which it holds, 1 to 12. All, if left out."""
    electric_heating_only: bool = setting(say("electric heating only"), False)
    """Whether it is withheld from a project or baseline whose `heating` is by a fuel boiler."""


class DemandCharge(Window):
    """A price on each month's highest import within these hours. Charges that overlap add up."""

    start: Clock = setting(say("start time"), 0, alias="from")
    """The clock time at which it begins."""
    end: Clock = setting(say("end time"), DAY_MINUTES, alias="to")
    """The clock time at which it ends."""
    price_per_kw: Money = setting(say("price per kW"), varies=True)
    """What each kW of that peak costs in each month."""


class BuySettings(Priced):
    """What energy from the grid costs."""

    price_per_kwh: RetailPrice | None = setting(say("Retail price"), None, varies=True)
    """One price for every hour of a year, before any zone's factor."""
    zones: Zones = setting(say("Tariff zones"), ())
    """Factors on the price by clock time. They may not overlap."""
    tiers: tuple[Tier, ...] = setting(say("Tariff tiers"), ())
    """Prices for a month's first kWh."""
    fixed_per_month: Money = setting(say("standing charge"), ZERO, varies=True, omitted=_STANDING_CHARGE)
    """A standing charge, which no credit offsets."""
    network_price_per_kwh: RetailPrice = setting(say("network charge"), ZERO, varies=True, omitted=_CHARGES)
    """A charge on every kWh taken from the grid, which neither netting nor credit offsets."""
    demand_charges: Named[DemandCharge] = setting(say("Demand charges"), {})
    """Charges on the month's highest import, under any names. Neither netting nor credit offsets them."""
    vat_rate: Rate = setting(say("VAT"), ZERO, varies=True)
    """The tax that is added to every charge. Leave it out if the prices include it."""

    def problems(self) -> Iterator[Problem]:
        """Two tiers cannot price the same kWh."""
        yield from super().problems()
        for first, second in combinations(self.tiers, 2):
            if first.up_to_kwh == second.up_to_kwh and (month_flags(first.months) & month_flags(second.months)).any():
                what = f"has two entries that end at {shortest(first.up_to_kwh)} kWh in the same month."
                yield Problem(what, "Keep one, or give them different limits or months.", "tiers")


class Regime(Priced):
    """How exports are counted and paid, for a run of years."""

    netting: Literal["hourly", "monthly", "yearly", "none"] = setting(say("netting period"))
    """The span over which exports cancel imports. `yearly` only carries a surplus forward, so it never cancels an
    earlier month's imports. With `none`, all generation is sold and all load bought."""
    by_zone: bool = setting(say("netting by zone"), False)
    """With monthly or yearly netting, exports cancel imports only among hours with the same zone factor."""
    until_year: Year | None = setting(say("last year"), None)
    """Its last calendar year. It begins after the regime that ends before it. One regime may have no end."""
    max_kw: Kilowatts | None = setting(say("size limit"), None)
    """The largest plant that it admits, as the rating of PV modules and turbines together. No limit, if left out."""
    tax_rate: Rate = setting(say("tax on sales"), ZERO, varies=True, omitted=Omission(say("tax")))
    """The share of the proceeds that is withheld."""
    credit_fraction: Fraction = setting(say("surplus carried forward"), 1)
    """With yearly netting, the share of a month's surplus kWh that carries forward."""
    settlement_month: Month = setting(say("settlement month"), 12)
    """With yearly netting, the month at whose end the kWh carried forward are sold."""
    payout: Literal["cash", "credit"] = setting(say("form of payment"), "cash")
    """Whether proceeds are paid out, or only offset the energy charge of that month's bill and later ones."""
    credit_months: Annotated[int, Whole(0, 1200)] = setting(say("life of credit"), 12)
    """With `payout: credit`, how many later months a credit lasts before it expires."""

    @property
    def cancels_imports(self) -> bool:
        """Whether an exported kWh can offset one that is bought at another hour."""
        return self.netting in ("monthly", "yearly")

    def problems(self) -> Iterator[Problem]:
        """An option that its rule does not read would mislead."""
        yield from super().problems()
        needs = {"credit_fraction": "netting: yearly", "settlement_month": "netting: yearly"}
        needs["credit_months"] = "payout: credit"
        for option, rule in needs.items():
            if self.changed(option) and rule not in (f"netting: {self.netting}", f"payout: {self.payout}"):
                yield Problem(f"is read only with {rule}.", f"Remove it, or write {rule}.", option)
        if self.by_zone and not self.cancels_imports:
            yield Problem("is read only with netting: monthly or yearly.", "Remove it, or write one.", "by_zone")


class TariffSettings(Settings):
    """The prices of energy bought and sold."""

    buy: BuySettings | None = setting(say("Retail price"), None, role=Role.BASELINE)
    """What energy from the grid costs."""
    sell: Named[Regime] = setting(say("Selling price"), {})
    """Export regimes, under any names. They follow each other by `until_year`. Without one, nothing is exported."""

    def problems(self) -> Iterator[Problem]:
        """Each year has at most one regime."""
        for (first, one), (second, other) in combinations(self.sell.items(), 2):
            if one.until_year == other.until_year:
                end = "no until_year" if one.until_year is None else f"until_year {one.until_year}"
                what = f"has two regimes with the same end: {first} and {second} both have {end}."
                yield Problem(what, f"Give the earlier one an earlier until_year, or write {second}: null.", "sell")

    def regime_in(self, calendar_year: int) -> str | None:
        """The name of the regime that holds in a year, if any does."""
        ends = {name: regime.until_year or 9999 for name, regime in self.sell.items()}
        return min((name for name in ends if ends[name] >= calendar_year), key=ends.__getitem__, default=None)

    def priced(self) -> dict[str, Priced]:
        """Each block that has a price, by its dotted key."""
        blocks: dict[str, Priced] = {"tariff.buy": self.buy} if self.buy else {}
        return blocks | {f"tariff.sell.{name}": regime for name, regime in self.sell.items()}
