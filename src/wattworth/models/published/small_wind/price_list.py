"""The generator's cost law from a list of sizes and prices."""

import math
import re
from functools import lru_cache

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import InputError, Problem
from wattworth.core.schedule import Horizon, Schedule
from wattworth.core.storage.datafile import DataFile
from wattworth.models.published.small_wind.settings import EXPONENTS, GeneratorCost, PowerLaw

_PRICE_HEADER = re.compile(r"price(?:_([a-z]{3}))?")


def generator_law(cost: GeneratorCost, horizon: Horizon) -> PowerLaw:
    """The law as it is stated, or else as it is fitted."""
    if cost.price_list is None:
        return cost
    law = _fitted(cost.price_list)
    if (currency := law.coefficient.currency) not in (None, horizon.currency, *horizon.exchange_rates):
        fix = f"Add exchange_rates: {{{currency}: RATE}}, in {horizon.currency} per {currency}."
        what = f"has prices in {currency}, but exchange_rates has no {currency}."
        raise InputError(Problem(what, fix, "model.generator_cost.price_list"))
    return law


@lru_cache(maxsize=16)
def _fitted(file: DataFile) -> PowerLaw:
    """Least squares for log price = log coefficient + exponent * log size."""
    rated_kw, listed, currency = _read(file)
    if len(set(rated_kw)) < 2:
        raise InputError(Problem("The price list has fewer than two sizes.", "List at least two.", place=file.name))
    sizes, prices = np.log(rated_kw), np.log(listed)
    spread = sizes - sizes.mean()
    exponent = float((spread * (prices - prices.mean())).sum() / (spread**2).sum())
    if not EXPONENTS.holds(exponent):
        what = f"The prices fit an exponent of {exponent:.2f}, but it must be {EXPONENTS.range}."
        raise InputError(Problem(what, "List the price of each whole unit, not its price per kW.", place=file.name))
    coefficient = math.exp(prices.mean() - exponent * sizes.mean())
    return PowerLaw(coefficient=Schedule(coefficient, currency=currency), exponent=exponent)


def _read(file: DataFile) -> tuple[Floats, Floats, str | None]:
    """The sizes, the prices, and the currency that the prices' header names."""
    from wattworth.files.tables.reader import read_table

    table = read_table(file, header_has=("rated_kw",))
    matches = (_PRICE_HEADER.fullmatch(header.lower()) for header in table.headers)
    priced = {column: match[1] for column, match in enumerate(matches) if match}
    if len(priced) != 1:
        what = f"The price list needs one column of prices, but its columns are: {', '.join(table.headers)}."
        raise InputError(Problem(what, "Name it price, or with its currency, as in price_usd.", place=file.name))
    ((price_column, currency),) = priced.items()

    def positive(column: int) -> Floats:
        values = table.numbers(column)
        if not (valid := values > 0).all():
            row = int(np.argmin(valid))
            what = f"{table.headers[column]} is {table.columns[column][row] or 'empty or 0'}, but it must be above 0."
            raise InputError(Problem(what, "Correct it, or remove the row.", place=table.place(row)))
        return values

    return positive(table.index("rated_kw")), positive(price_column), currency and currency.upper()
