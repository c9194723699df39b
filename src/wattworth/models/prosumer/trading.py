"""What the battery saves under its strategy, what another would, and where plans and flexible loads fall short."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.noted import ExplainedValue, undefined, undefined_where
from wattworth.core.schedule import ZERO
from wattworth.core.text import Text, listed, say, sentences
from wattworth.equipment.battery import Battery, BatterySettings
from wattworth.models.case import Case
from wattworth.models.project import Project
from wattworth.models.prosumer.ledger import generator_litres
from wattworth.models.prosumer.situations import NEGLIGIBLE_KWH, Situation, Totals

NO_BATTERY = say("There is no battery.")
_NOTABLE_SAVING, _NOTABLE_LOSS, _NOTABLY_DARKER = 0.05, 0.02, 0.05
_NEGLIGIBLE_MONEY = 0.5
_PLANNED_YEAR_SECONDS, _PLACED_YEAR_SECONDS = 8e-4, 4e-4
_PLANS_OF_A_SEARCH = 8


def slow_seconds(project: Project) -> float:
    """Plans and flexible loads take each design alone."""
    planned = bool(project.battery and project.battery.follows_prices)
    placed = bool(project.load and project.load.flexible)
    steps = project.horizon.years * 60 / project.step_minutes
    charges = len(project.tariff.buy.demand_charges) if project.tariff and project.tariff.buy else 0
    return steps * (
        planned * (1 + _PLANS_OF_A_SEARCH * charges**2) * _PLANNED_YEAR_SECONDS + placed * _PLACED_YEAR_SECONDS
    )


@dataclass(frozen=True)
class Trading:
    """A project as it was run."""

    case: Case
    situation: Situation
    totals: Totals

    @property
    def _battery(self) -> Battery:
        return self.situation.conditions.system.battery

    def battery_saving(self) -> ExplainedValue:
        """The first year's bill of the same project without its battery, less that with it."""
        if not self._battery.capacity_kwh.any():
            return undefined(NO_BATTERY)
        if self.situation.rates is None:
            return undefined(say("Off the grid there is no bill."))
        saving = self.situation.first_year_with(Battery()).totals().first_bill - self.totals.first_bill
        return undefined_where(self._battery.capacity_kwh == 0, saving, NO_BATTERY)

    def warnings(self, battery_cost: Floats) -> Iterator[Text]:
        """Each holds for at least one of the designs."""
        if (settings := self._battery.levels) and self.situation.rates:
            yield from self._of_plans(settings) if settings.follows_prices else self._of_rules(settings, battery_cost)
        yield from self._of_flexible_loads()

    def _of_rules(self, settings: BatterySettings, battery_cost: Floats) -> Iterator[Text]:
        """Only a single design is run again, since that takes longer than all its years under the rules."""
        project, prices = self.case.project, self.situation.conditions.prices
        if prices is None or not prices.differ_by_hour or min(settings.reserves) == 1:
            return
        if not (self.case.is_detailed and self._battery.capacity_kwh.any()):
            yield say(
                "Prices differ by the hour or charge for peaks, but the battery does not follow them.\n"
                "With battery.strategy: day_ahead, one may pay that does not here."
            )
            return
        # Without a load, a battery can only sell.
        sells = not (project.load or project.heating or any(each.gross for each in prices.exports))
        saving, darker_hours = self._gain_with(
            settings, strategy="day_ahead", charge_in_cheap_hours=False, may_export=sells
        )
        bill = abs(self.totals.first_bill.item())
        if saving > max(_NOTABLE_SAVING * min(bill, battery_cost.item() or np.inf), _NEGLIGIBLE_MONEY):
            advice = say(
                "The battery follows fixed rules, and not the prices. Planned by the prices, it would save "
                "{amount:,.0f} {currency} more in the first year, wear apart.\n"
                "That takes {settings}.",
                settings=listed(["battery.strategy: day_ahead", *["may_export: true"] * sells]),
                amount=saving,
                currency=self.case.horizon.currency,
            )
            darker = say("It would also leave {hours:,.0f} h more without power.", hours=darker_hours)
            yield sentences(advice, darker) if darker_hours >= 1 else advice

    def _gain_with(self, settings: BatterySettings, **changes: object) -> tuple[float, float]:
        """What other settings would save in the first year's bill and fuel, and add to its hours without power."""
        battery = replace(self._battery, levels=settings.model_copy(update=changes))
        other = self.situation.first_year_with(battery).totals()
        generator, own = self.case.project.generator, self.totals
        litres = generator_litres(self.case, own)[0] - generator_litres(self.case, other)[0]
        fuel = litres * self.case.horizon.rows((generator.fuel_price_per_l if generator else None) or ZERO)[:, 1]
        darker_hours = other.yearly.dark.hours[0] - own.yearly.dark.hours[0]
        return (own.first_cost - other.first_cost + fuel).item(), darker_hours.item()

    def _of_a_poor_plan(self, settings: BatterySettings) -> Iterator[Text]:
        saving, darker_hours = self._gain_with(settings, strategy="self_consumption")
        if saving > max(_NOTABLE_LOSS * abs(self.totals.first_bill.item()), _NEGLIGIBLE_MONEY) and darker_hours < 1:
            yield say(
                "With fixed rules for the battery, the first year would cost {amount:,.0f} {currency} less, wear "
                "apart.\n"
                "Those are battery.strategy: self_consumption.",
                amount=saving,
                currency=self.case.horizon.currency,
            )
        if -darker_hours >= max(_NOTABLY_DARKER * self.totals.yearly.dark.hours[0].item(), 1):
            yield say(
                "The plan leaves {hours:,.0f} h more without power in the first year than the fixed rules would.\n"
                "Raise battery.reserve_fraction to keep more for outages.",
                hours=-darker_hours,
            )
        if settings.wear_cost_per_kwh != ZERO and self.totals.yearly.cycles[0].item() < 1:
            yield say(
                "The battery rests in the first year.\n"
                "Check battery.wear_cost_per_kwh, which counts for each kWh that it delivers, and not for each "
                "kWh of its capacity."
            )

    def _of_plans(self, settings: BatterySettings) -> Iterator[Text]:
        if not self._battery.capacity_kwh.any():
            return
        if self.case.is_detailed:
            yield from self._of_a_poor_plan(settings)
        if settings.strategy == "optimal":
            yield say(
                "The battery is taken to know the whole year ahead, so do not promise its saving.\n"
                "In place of battery.strategy: optimal, day_ahead gives what a real controller can do."
            )
        yield from self._of_peaks(settings)
        if self.totals.unplanned_years.any():
            yield say("In some years the fixed rules cost less than the battery's plan, so they hold in its place.")
        if keys := [*self._monthly_rules(), *self._lost_credit()]:
            yield say(
                "Under {keys}, a kWh's worth depends on the month's totals. The battery's plan estimates it, and may "
                "fall short of the best. The bill is exact.",
                keys=listed(keys),
            )
        if self.totals.awkward_hours.any():
            yield say(
                "In some hours a kWh is bought at a negative price, or sold for more than it costs. The battery's plan "
                "may fall short of the best there. The bill is exact."
            )
        if (
            settings.may_export
            and settings.may_charge_from_grid
            and (self.totals.awkward_hours.any() or self._netted())
        ):
            yield say("The battery may resell energy from the grid. Check that the terms of sale allow that.")

    def _of_peaks(self, settings: BatterySettings) -> Iterator[Text]:
        if not ((prices := self.situation.conditions.prices) and prices.demand):
            return
        if any(export.gross for export in prices.exports):
            yield say("In years with netting: none, the battery's plan does not shave peaks. The bill is exact.")
        if settings.strategy == "day_ahead":
            yield say(
                "The battery holds each month's import to a cap that is set from that month's own load. A real "
                "controller must take it from earlier years, and may save less on the demand charges."
            )
        if not settings.may_charge_from_grid:
            yield say(
                "A battery that may not charge from the grid keeps energy from month to month. Its caps on the import "
                "may then fall short of the best. The bill is exact."
            )

    def _monthly_rules(self) -> Iterator[str]:
        if self.situation.rates and self.situation.rates.tier_prices:
            yield "tariff.buy.tiers"
        yield from (f"tariff.sell.{name}.netting" for name in self._netted())

    def _netted(self) -> list[str]:
        """The regimes under which its exports cancel imports."""
        rates = self.situation.rates
        sales = rates.sales if rates and self.situation.conditions.system.can_export else ()
        return [sale.name for sale in sales if sale.is_netted]

    def _lost_credit(self) -> Iterator[str]:
        """Credit that is all used is as good as cash."""
        rates, credit = self.situation.rates, self.totals.credit
        for sale in rates.sales if rates and (credit.expired + credit.left > _NEGLIGIBLE_MONEY).any() else ():
            if sale.is_credited:
                yield f"tariff.sell.{sale.name}.payout"

    def _of_flexible_loads(self) -> Iterator[Text]:
        if (missed_kwh := self.totals.first_year.missed_kwh.max()) > NEGLIGIBLE_KWH:
            yield say(
                "Outages leave too little time for {energy:,.0f} kWh of load.flexible in the first year. It is "
                "neither bought nor counted as unserved.\n"
                "Widen its hours, or list it as an appliance if it must run.",
                energy=missed_kwh,
            )
        conditions = self.situation.conditions
        smart = sum(load.control == "smart" for load in conditions.flexible)
        if smart > 1 and conditions.prices and np.isfinite(conditions.system.grid.import_limit_kw).any():
            yield say(
                "Smart loads choose their hours in turn. Under grid.import_limit_kw one may take what another "
                "needs, so together they may fall short of the best.\n"
                "Windows that do not overlap avoid that."
            )
        peaks = ["tariff.buy.demand_charges"] if conditions.prices and conditions.prices.demand else []
        if smart and (keys := [*self._monthly_rules(), *self._lost_credit(), *peaks]):
            yield say(
                "Smart loads go by the stated prices of each hour. Under {keys} other hours can be cheaper, so their "
                "plan may fall short of the best.",
                keys=listed(keys),
            )
