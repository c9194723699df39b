"""An axis's ticks and caption, in the reader's language."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from wattworth.core.charts import Axis
from wattworth.core.text import say
from wattworth.report.locales.messages import Locale


@dataclass(frozen=True)
class Scale:
    """Where the ticks are, what they say, and the quantity with its unit."""

    positions: tuple[float, ...]
    labels: tuple[str, ...]
    caption: str


def scale_of(
    axis: Axis, limits: tuple[float, float], whole: bool, locale: Locale, currency: str, steps: int = 8
) -> Scale:
    """The named ticks, or else round numbers within the limits. `whole` keeps them off fractions."""
    unit = locale.unit(axis.unit, currency)
    if axis.ticks:
        positions = [position for position, _ in axis.ticks]
        labels = [locale.text(name) for _, name in axis.ticks]
    else:
        positions = _round_numbers(min(limits), max(limits), whole, steps)
        factor, unit = _multiple(axis.unit, unit, max(map(abs, limits)), locale)
        labels = _numbers([position * factor for position in positions], locale)
    return Scale(tuple(positions), tuple(labels), locale.caption(axis.label, unit))


def _round_numbers(low: float, high: float, whole: bool, steps: int) -> list[float]:
    ticks = MaxNLocator(steps, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2).tick_values(low, high)
    slack = (high - low) * 1e-9
    return [float(tick) for tick in ticks if low - slack <= tick <= high + slack]


def _multiple(unit: str, words: str, largest: float, locale: Locale) -> tuple[float, str]:
    if unit == "fraction":
        return 100, words
    if largest >= 2e6:
        return 1e-6, locale.text(say("million {unit}", unit=words)).strip()
    if largest >= 2e4 and unit.startswith("currency"):
        return 1e-3, locale.text(say("thousand {unit}", unit=words))
    return 1, words


def _numbers(values: list[float], locale: Locale) -> list[str]:
    step = float(np.min(np.diff(values))) if len(values) > 1 else abs(sum(values)) or 1.0
    decimals = max(-math.floor(math.log10(step) + 1e-6), 0)
    calendar_years = all(1900 <= value <= 2200 for value in values)
    return [locale.number(value, f"{'' if calendar_years else ','}.{decimals}f") for value in values]
