"""The `solve` block."""

from collections.abc import Iterator

from wattworth.core.errors import Problem
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say
from wattworth.scenario.values import AnyNumber, Pair, order_problems


class Solve(Settings):
    """Find the value of one key at which a metric reaches a target."""

    vary: str = setting(say("setting to vary"))
    """The dotted key."""
    between: Pair = setting(say("search range"))
    """`[low, high]`: where to look."""
    until: dict[str, AnyNumber] = setting(say("target"))
    """One metric and its target, as in `{npv: 0}`."""

    @property
    def goal(self) -> tuple[str, float]:
        """The metric and its target."""
        return next(iter(self.until.items()))

    def problems(self) -> Iterator[Problem]:
        """One key can meet only one target."""
        yield from order_problems(self.between, "between")
        if len(self.until) != 1:
            fix = "Write until: {npv: 0}, and set any inherited one to null."
            yield Problem(f"names {len(self.until)} metrics, but it must name one.", fix, "until")
