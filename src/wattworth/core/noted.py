"""Metric values that carry a reason: why they are undefined, or what to know about them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.text import Text, sentences


@dataclass(frozen=True)
class ExplainedValue:
    """One value, or one per design, with NaN for undefined. Notes are worded only when they are asked for."""

    value: float | Floats
    note: Callable[[int], Text | None]

    def with_notes(self, further: Callable[[int], Text | None]) -> "ExplainedValue":
        """The same values, with a further note after any that a design has."""

        def both(design: int) -> Text | None:
            own, added = self.note(design), further(design)
            return sentences(own, added) if own and added else own or added

        return ExplainedValue(self.value, both)


def undefined(reason: Text) -> ExplainedValue:
    """A null metric."""
    return remarked(np.nan, reason)


def remarked(value: float | Floats, remark: Text) -> ExplainedValue:
    """A metric with the same note for every design."""
    return ExplainedValue(value, lambda _: remark)


def undefined_where(missing: Flags, values: Floats, reason: Text) -> ExplainedValue:
    """A metric that is null for some designs. A single flag stands for all of them."""
    return ExplainedValue(
        np.where(missing, np.nan, values), lambda design: reason if missing[design % len(missing)] else None
    )
