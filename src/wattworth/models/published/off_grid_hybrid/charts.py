"""What would make an off-grid plant pay, and when it runs short."""

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.catalogue import GENERATION, LOAD, NPV, UNSERVED
from wattworth.core.charts import MONTH_AXIS, Axis, Bars, Chart, Layer, Level, Line, Points
from wattworth.core.text import say
from wattworth.models.published.off_grid_hybrid.equations import SERVED, PresentValues


def npv_by_price(worth: PresentValues) -> Chart:
    """The NPV at a constant retail price, which is zero at the LCOE."""
    price, lcoe = worth.bill_saved / worth.consumed_kwh, worth.cost / worth.consumed_kwh
    prices = np.array([0, 1.25 * max(price, lcoe)])
    layers: tuple[Layer, ...] = (
        Line("", prices, prices * worth.consumed_kwh - worth.cost),
        Points(say("This scenario"), np.array([price]), np.array([worth.bill_saved - worth.cost]), highlight=True),
        Points(say("It pays from {price:,.2f} a kWh", price=lcoe), np.array([lcoe]), np.zeros(1)),
        Level("", 0),
    )
    axes = Axis(say("Retail price"), "currency/kWh"), Axis(NPV.label, "currency")
    return Chart("npv_by_price", say("NPV by retail price"), *axes, layers)


def energy_by_month(generated_kwh: Floats, wanted_kwh: Floats) -> Chart:
    """The plant against the load of all its households."""
    months = np.arange(1.0, 13)
    made = [Bars(GENERATION.label, months, generated_kwh)] if generated_kwh.any() else []
    layers = (*made, Bars(LOAD.label, months, wanted_kwh))
    return Chart("monthly_energy", say("Energy by month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), layers)


def served_by_month(served_kwh: Floats, unserved_kwh: Floats) -> Chart:
    """The first year's load, split by whether it gets power."""
    months = np.arange(1.0, 13)
    layers = (Bars(SERVED.label, months, served_kwh, True), Bars(UNSERVED.label, months, unserved_kwh, True))
    return Chart("served_by_month", say("Load served by month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), layers)
