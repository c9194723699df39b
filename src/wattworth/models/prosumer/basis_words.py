"""What a single design rests on, in words for a client: consumption, prices, weather and money."""

from collections.abc import Iterator

import numpy as np

from wattworth.billing.settings import BuySettings, Priced, Regime
from wattworth.core.calendar.clock import clock_text
from wattworth.core.schedule import ZERO, Horizon, Schedule
from wattworth.core.settings import Role, instances
from wattworth.core.text import Label, Text, listed, quantity, say, sentences
from wattworth.equipment.grid import GridSettings
from wattworth.equipment.offer import EQUIPMENT_NAMES
from wattworth.load.flexible import USUAL_NAMES
from wattworth.load.heating_settings import HeatingSettings, source_words
from wattworth.load.settings import LoadSettings
from wattworth.models.case import Case
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.ledger import Books
from wattworth.models.prosumer.settings import Loan, ProsumerSettings, equipment_of, new_equipment

VAT, HEAT_SOURCES, USE, PRICES, CHARGES = "vat", "heat_sources", "use", "prices", "charges"
SALES, SALES_END, FUEL, GRANTS = "sales", "sales_end", "fuel", "grants"
CONSTRUCTION, ASSUMED = "construction", "assumed"
WEATHER, LOAN_TERM, LOAN, EXCHANGE, RENEWALS = "weather", "loan_term", "loan", "exchange", "renewals"

_SHORT_YEARS = 10
"""An inverter or a battery is likely to last so long."""
_NETTING = {
    "hourly": say("what is left over in each hour"),
    "monthly": say("what is left over in each month"),
    "yearly": say("what is left over in each year"),
    "none": say("all that is generated"),
}


def basis_words(settings: ProsumerSettings, case: Case, books: Books) -> dict[str, Label]:
    """Each of the names above that applies."""
    project, horizon = case.project, case.horizon
    buy, regimes = (project.tariff.buy, project.tariff.sell.values()) if project.tariff else (None, ())
    sells = project.is_connected and (project.pv or project.wind or (project.battery and project.battery.may_export))
    in_turn = sorted(regimes, key=lambda regime: regime.until_year or np.inf) if sells else []
    loan = settings.loan if books.debt and books.debt.amount.any() else None
    granted = float(books.items[terms.GRANT][0, 0]) if terms.GRANT in books.items else 0.0
    parts = {
        HEAT_SOURCES: _heating(case),
        USE: _use(project.load, project.heating) if project.load else (),
        PRICES: _prices(buy, horizon) if buy else (),
        CHARGES: _charges(buy, horizon) if buy else (),
        SALES_END: _ends(in_turn, horizon),
        SALES: (
            *(text for regime in in_turn for text in _sales(regime, horizon)),
            *_limits(project.grid if in_turn else None),
        ),
        WEATHER: _weather(case),
        LOAN_TERM: [say("for {years} years", years=loan.years)] if loan else (),
        LOAN: _loan(loan, horizon) if loan else (),
        EXCHANGE: _exchange(case),
        RENEWALS: _renewals(books),
        FUEL: _fuel(case),
        GRANTS: [say("Grants of {amount} are counted on.", amount=quantity(round(granted), horizon.currency))]
        * (granted > 0),
        ASSUMED: (*_unrenewed(books, case), *_refund(loan)),
        CONSTRUCTION: _construction(settings.construction_years, loan),
    }
    return {name: sentences(*texts) for name, part in parts.items() if (texts := list(part))}


def _heating(case: Case) -> Iterator[Text]:
    if (heating := case.project.heating) and heating.source and heating.replaces and not heating.source.existing:
        new, old = (source_words(each.kind, each.capacity_kw) for each in (heating.source, heating.replaces))
        if heating.replaces.existing:
            yield say("What is bought for heating: {new}. What it replaces today: {old}.", new=new, old=old)
        else:
            yield say("What is bought for heating: {new}. What would be bought otherwise: {old}.", new=new, old=old)


def _use(load: LoadSettings, heating: HeatingSettings | None) -> Iterator[Text]:
    if load.file:
        yield say("That starts from a file of readings.")
    elif load.monthly_kwh:
        yield say("That starts from twelve monthly bills.")
    elif load.annual_kwh or load.constant_kw:
        yield say("That starts from one figure for the whole year.")
    if load.changed("weekend_fraction"):
        yield say("A day at the weekend takes {share:.0%} of a working day's use.", share=load.weekend_fraction)
    if heating and heating.source and heating.source.kind != "boiler":
        yield say("The electricity for heating is added.")
    if names := [*load.appliances, *(USUAL_NAMES.get(name, name) for name in load.flexible)]:
        yield say("These are counted one by one: {names}.", names=listed(names))
    yield say("It stays the same in every year.")


def _price(schedule: Schedule, horizon: Horizon, per: str = "kWh", year: int = 1) -> Text:
    """In its own currency."""
    return quantity(horizon.unconverted(schedule)[year], f"{schedule.currency or horizon.currency}/{per}")


def _prices(buy: BuySettings, horizon: Horizon) -> Iterator[Text]:
    if buy.price_per_kwh:
        yield say(
            "In {year}, electricity costs {price}.", year=horizon.start_year, price=_price(buy.price_per_kwh, horizon)
        )
    else:
        yield say("Electricity is bought at the market's price of each hour.")
    yield _growth(buy, horizon)


def _charges(buy: BuySettings, horizon: Horizon) -> Iterator[Text]:
    for zone in buy.zones:
        start, end = clock_text(zone.start), clock_text(zone.end)
        text = say("From {start} to {end}, {share:.0%} of the price is paid.", start=start, end=end, share=zone.factor)
        yield sentences(text, say("That holds on some days only.")) if zone.days or zone.months else text
    for tier in buy.tiers:
        energy, price = quantity(tier.up_to_kwh, "kWh"), _price(tier.price_per_kwh, horizon)
        yield say("Up to {energy} a month, a special price of {price} can apply.", energy=energy, price=price)
    on_top = {
        say("network charge"): buy.network_price_per_kwh != ZERO,
        say("standing charge"): buy.fixed_per_month != ZERO,
        say("charges on peak power"): bool(buy.demand_charges),
        say("VAT"): buy.vat_rate != ZERO,
    }
    if charges := [name for name, is_due in on_top.items() if is_due]:
        yield say("These come on top: {charges}.", charges=listed(charges))


def _growth(priced: Priced, horizon: Horizon) -> Text:
    """Of its one price, or of the level of its hourly ones."""
    if level := priced.hourly_price or priced.price_table:
        return _pace(level.growth_rate)
    return _course(priced.price_per_kwh or ZERO, horizon, "kWh")


def _course(price: Schedule, horizon: Horizon, per: str) -> Text:
    if price.changes and isinstance(price.value, tuple):
        last = _price(price, horizon, per, year=-1)
        return say("By {year}, the price is taken to be {price}.", year=horizon.calendar_years[-1], price=last)
    return _pace(price.growth_rate * price.changes)


def _pace(rate: float) -> Text:
    if not rate:
        return say("The price is taken to stay the same.")
    rises = say("The price is taken to rise by {rate} a year.", rate=(pace := quantity(abs(rate), "fraction")))
    return rises if rate > 0 else say("The price is taken to fall by {rate} a year.", rate=pace)


def _fuel(case: Case) -> Iterator[Text]:
    heating, generator, horizon = case.project.heating, case.project.generator, case.horizon
    boilers = (heating.source, heating.replaces) if heating else ()
    for price in dict.fromkeys(each.fuel_price_per_unit for each in boilers if each and each.fuel_price_per_unit):
        yield say("The boiler's fuel costs {price}.", price=_price(price, horizon, "unit"))
        yield _course(price, horizon, "unit")
    if generator and (per_litre := generator.fuel_price_per_l):
        yield say("The generator's fuel costs {price}.", price=_price(per_litre, horizon, "l"))
        yield _course(per_litre, horizon, "l")


def _sales(regime: Regime, horizon: Horizon) -> Iterator[Text]:
    if regime.until_year and regime.until_year < horizon.start_year:
        return
    what = _NETTING[regime.netting]
    price = _price(regime.price_per_kwh, horizon) if regime.price_per_kwh else say("the market's hourly prices")
    if regime.until_year:
        yield say(
            "Until the end of {year}, {energy} is sold at {price}.", year=regime.until_year, energy=what, price=price
        )
    else:
        yield say("With no end date, {energy} is sold at {price}.", energy=what, price=price)
    yield _growth(regime, horizon)
    if tax_rate := horizon.over(regime.tax_rate).max():
        yield say("A tax of {rate} is withheld.", rate=quantity(tax_rate, "fraction"))
    if regime.payout == "credit":
        yield say("This only lowers later bills, and is not paid out.")


def _limits(grid: GridSettings | None) -> Iterator[Text]:
    if grid and grid.export_limit_kw is not None:
        yield say("The grid takes at most {power}.", power=quantity(grid.export_limit_kw, "kW"))
    if grid and grid.curtailment_fraction:
        yield say("Its operator refuses {share:.0%} of what is offered.", share=grid.curtailment_fraction)


def _ends(regimes: list[Regime], horizon: Horizon) -> Iterator[Text]:
    """The first year's sales mislead if their terms do not last."""
    years = horizon.calendar_years
    for regime in regimes:
        if regime.until_year and years[0] <= regime.until_year < years[-1]:
            yield say("The first year's terms of sale end after {year}.", year=regime.until_year)
            return


def _weather(case: Case) -> Iterator[Text]:
    project = case.project
    if not (project.pv or project.wind or project.heating):
        return
    if (weather := project.weather) is None or not (case.energy.irradiance or project.wind or project.heating):
        yield say("The output of the plant comes from a file.")
    elif weather.climate:
        yield say("The weather is a typical year, made from the long-term monthly means of the nearest towns.")
    elif weather.monthly:
        yield say("The weather is a typical year, made from a table of monthly means.")
    else:
        yield say("The weather is an hourly record that covers {years} years.", years=case.energy.timeline.year_count)
    yield say("Real years will be better or worse.")


def _loan(loan: Loan, horizon: Horizon) -> Iterator[Text]:
    rates = horizon.over(loan.interest_rate)[1 : loan.years + 1]
    low, high = (quantity(rate, "fraction") for rate in (rates.min(), rates.max()))
    rate = low if low == high else say("{low} to {high}", low=low, high=high)
    yield say("The loan runs for {years} years, at {rate} a year.", years=loan.years, rate=rate)
    if loan.years > horizon.years:
        yield say("What is still owed at the end is counted as repaid then.")


def _refund(loan: Loan | None) -> Iterator[Text]:
    if loan and loan.refund_fraction:
        yield say("It counts on the state refunding {share:.0%} of the loan.", share=loan.refund_fraction)


def _construction(years: int, loan: Loan | None) -> Iterator[Text]:
    if years:
        yield say("Building takes {years} years, and ‘the first year’ is the one after that.", years=years)
        yield from [say("Until then, interest is added to the loan.")] * bool(loan)


def _exchange(case: Case) -> Iterator[Text]:
    """The rates of those currencies in which something is priced."""
    project, horizon = case.project, case.horizon
    used = {schedule.currency for schedule in instances(Schedule, project).values()}
    for code in (code for code in project.exchange_rates if code in used and code != horizon.currency):
        first, last = (
            quantity(float(f"{rate:.3g}"), horizon.currency)
            for rate in horizon.over(project.exchange_rates[code])[[1, -1]]
        )
        yield say(
            "One {code} is taken to cost {now} now, and {later} in {year}.",
            code=code,
            now=first,
            later=last,
            year=horizon.calendar_years[-1],
        )


def _renewals(books: Books) -> Iterator[Text]:
    for name, costs in books.assets.by_name.items():
        if years := [str(year) for year in np.flatnonzero(costs.replacement[0])]:
            when = say("{first} and {last}", first=listed(years[:-1]), last=years[-1]) if years[1:] else years[0]
            yield say("{equipment}: a new one is paid for in year {when}.", equipment=EQUIPMENT_NAMES[name], when=when)


def _unrenewed(books: Books, case: Case) -> Iterator[Text]:
    """Panels and turbines may well outlast the project. The rest is taken to do so only if its life is stated."""
    equipment, bought = equipment_of(case.project), books.assets.by_name
    for name in new_equipment(case.project):
        own, costs = equipment["heating.source" if name == "heating" else name], bought[name]
        has_life = own.changed(*own.keys_with(Role.LIFE))
        if costs.renews_for_nothing or not (has_life or name in ("pv", "wind") or case.horizon.years <= _SHORT_YEARS):
            yield say("{equipment}: no replacement is counted.", equipment=EQUIPMENT_NAMES[name])
