"""Money that is spent at once, or in stages over the years before and after year 0."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeAlias

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.errors import Problem, RefusedError, refuse
from wattworth.core.quantities import Number, Whole
from wattworth.core.schedule import Horizon, Schedule, Scheduled, Steps
from wattworth.core.storage.datafile import FileSource
from wattworth.finance.discounting import discount_factors

_STAGE_YEARS = Whole(-20, 100)
_EXAMPLE = "Count the years from year 0, which ends as start_year begins: {-1: 20000, 0: 15000, 1: 10000}."


@dataclass(frozen=True)
class Staged(Scheduled):
    """A schedule whose years count from year 0, and whose amounts each fall once."""

    def parse(self, written: object, source: FileSource | None = None, unit_kwh: float = 1.0) -> Schedule:
        """One amount, or an amount for each stage."""
        if isinstance(written, dict) and all(str(key).removeprefix("-").isdigit() for key in written):
            return Schedule(self._steps(written))
        return super().parse(written, source, unit_kwh)

    def _steps(self, written: Mapping[Any, Any]) -> Steps:
        if not written:
            refuse(Problem("has no values.", f"Write one amount, or stages. {_EXAMPLE}"))
        stages = {}
        for year, amount in written.items():
            if not (str(year).removeprefix("-").isdigit() and _STAGE_YEARS.holds(int(year))):
                refuse(Problem(f"has a stage in year {year}, but its years must be {_STAGE_YEARS.range}.", _EXAMPLE))
            try:
                stages[int(year)] = self.bounds.parse(amount)
            except RefusedError as error:
                refuse(*(problem.under(str(year)) for problem in error.problems))
        return tuple(sorted(stages.items()))

    def json_schema(self) -> dict[str, Any]:
        """The staged form, which an editor should accept beside the usual ones."""
        return {
            "type": "object",
            "propertyNames": {"pattern": r"^-?\d{1,3}$"},
            "additionalProperties": self.bounds.json_schema(),
        }

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        staged = self.json_schema()
        with_options = {"type": "object", "properties": {"value": staged}, "required": ["value"]}
        return {"anyOf": [*super().__get_pydantic_json_schema__(schema, handler)["anyOf"], staged, with_options]}


StagedMoney: TypeAlias = Annotated[Schedule, Staged(Number(0, 1e13), money=True)]


def last_stage(money: Schedule) -> int:
    """The year of the last amount."""
    return money.value[-1][0] if isinstance(money.value, tuple) else 0


def stages(money: Schedule, horizon: Horizon) -> dict[int, float]:
    """Each amount by its year, in the project's currency. Years before year 0 have its exchange rate."""
    amounts = money.value if isinstance(money.value, tuple) else ((0, money.value),)
    unit = horizon.over(replace(money, value=1.0))
    return {year: amount * float(unit[max(year, 0)]) for year, amount in amounts}


def at_year_0(money: Schedule, horizon: Horizon, rates: Floats) -> float:
    """Later stages are discounted. Earlier ones are compounded, at the rate of year 0."""
    factors = discount_factors(rates)
    worth = (
        amount * (factors[year] if year >= 0 else (1 + rates[0]) ** -year)
        for year, amount in stages(money, horizon).items()
    )
    return float(np.sum([*worth]))
