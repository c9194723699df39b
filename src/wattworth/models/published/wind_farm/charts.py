"""The paper's two figures."""

from dataclasses import replace

import numpy as np

from wattworth.core.arrays import Floats
from wattworth.core.charts import Axis, Chart, Layer, Level, Line, Points
from wattworth.core.text import say
from wattworth.finance.discounting import level_rates, present_value
from wattworth.models.published.wind_farm.equations import RELIEF_GAIN, Course, Farm, course_of

_PAPERS_LARGEST = 250


def npv_by_rate(with_relief: Course | None, without: Course) -> Chart:
    """The NPV at constant rates, without the relief and with it if there is one."""
    rates = np.linspace(0, 0.25, 51)
    by_year = level_rates(rates, len(without.turbines) - 1)
    courses = ((say("With the relief"), with_relief), (say("Without the relief"), without))
    lines = (Line(label, rates, present_value(course.net, by_year)) for label, course in courses if course)
    layers: tuple[Layer, ...] = (*lines, Level("", 0))
    axes = Axis(say("Discount rate"), "fraction"), Axis(say("Net present value"), "currency")
    return Chart("npv_by_rate", say("NPV by discount rate"), *axes, layers)


def gain_by_size(farm: Farm, turbine_kw: float, rates: Floats) -> Chart:
    """The curve has teeth, since turbines come whole. It levels off once the fund is large beside one."""
    counts = np.unique([*range(1, _PAPERS_LARGEST + 1), farm.turbines])
    relieved = np.array([present_value(course_of(replace(farm, turbines=count)).net, rates) for count in counts])
    # Without the fund nothing comes in whole turbines, so the NPV is in proportion to the size.
    plain = present_value(course_of(farm.without_relief()).net, rates) * counts / farm.turbines
    # A share of a loss would read as its opposite, so there the gain is shown as money.
    pays = plain[0] > 0
    gains, megawatts, own = (
        (relieved - plain) / (plain if pays else 1),
        counts * turbine_kw / 1000,
        counts == farm.turbines,
    )
    layers = (Line("", megawatts, gains), Points(say("This scenario"), megawatts[own], gains[own], highlight=True))
    axes = Axis(say("Size at the start"), "MW"), Axis(RELIEF_GAIN.label, "fraction" if pays else "currency")
    return Chart("relief_gain", say("Gain from the relief by size of farm"), *axes, layers)
