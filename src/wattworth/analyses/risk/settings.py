"""The `risk` block: what is believed of the uncertain inputs."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeAlias

from pydantic import Field, model_validator

from wattworth.core.errors import NoSuchName, Problem, refuse, suggest
from wattworth.core.quantities import Seed, Whole
from wattworth.core.settings import Settings, setting
from wattworth.core.text import say
from wattworth.scenario.values import MAX_POINTS, AnyNumber, ByKey, Pair, order_problems

_MAX_SIGMA = 3
Triple: TypeAlias = Annotated[tuple[AnyNumber, ...], Field(min_length=3, max_length=3)]


class Distribution(Settings):
    """One of five distributions. It is truncated to the bounds of its key."""

    sources = dict.fromkeys(("uniform", "triangular", "normal", "lognormal", "choice"), ())

    uniform: Pair | None = setting(say("uniform"), None)
    """`[low, high]`: every value between them is as likely as any other."""
    triangular: Triple | None = setting(say("triangular"), None)
    """`[low, mode, high]`, where the mode is the most likely value."""
    normal: Pair | None = setting(say("normal"), None)
    """`[mean, sd]`."""
    lognormal: Pair | None = setting(say("lognormal"), None)
    """`[median, sigma]`, where sigma is the standard deviation of the logarithm."""
    choice: Annotated[tuple[AnyNumber, ...], Field(min_length=2)] | None = setting(say("choice of values"), None)
    """Values that are equally likely. List one twice to double its weight."""

    @model_validator(mode="before")
    @classmethod
    def _known_names(cls, written: Any) -> Any:
        # The usual hint finds a block by its dotted key, which cannot reach below a name that holds dots itself.
        for name in written if isinstance(written, dict) else ():
            if name not in cls.sources:
                refuse(NoSuchName("is not a known distribution.", suggest(str(name), cls.sources), str(name)))
        return written

    @property
    def kind(self) -> str:
        """The one that is given."""
        return next((name for name in self.sources if getattr(self, name)), "")

    @property
    def numbers(self) -> tuple[float, ...]:
        """Its parameters."""
        return tuple(getattr(self, self.kind))

    @property
    def typical(self) -> tuple[float, float, float]:
        """A low, a central and a high value."""
        first, last = self.numbers[0], self.numbers[-1]
        if self.normal:
            return first - last, first, first + last
        if self.lognormal:
            return first / (1 + last), first, first * (1 + last)
        ordered = sorted(self.numbers)
        return ordered[0], (first + last) / 2 if self.uniform else ordered[len(ordered) // 2], ordered[-1]

    def problems(self) -> Iterator[Problem]:
        """Its numbers describe a real spread."""
        if not self.kind:
            yield Problem("has no distribution.", f"Give one of: {', '.join(self.sources)}.")
        elif self.uniform or self.triangular:
            yield from order_problems(self.numbers, self.kind)
        elif self.choice and len(set(self.choice)) < 2:
            yield Problem("has only one value.", "List at least two that differ.", "choice")
        elif self.normal and self.normal[1] <= 0:
            yield Problem("has no spread.", "Write [mean, sd], with an sd above 0.", "normal")
        elif self.lognormal and not (self.lognormal[0] > 0 and 0 < self.lognormal[1] <= _MAX_SIGMA):
            what = f"needs a median above 0, and a sigma above 0 and at most {_MAX_SIGMA}."
            yield Problem(what, "Write [median, sigma]. A sigma of 0.2 is a spread of about 20%.", "lognormal")


class Risk(Settings):
    """Draw the uncertain inputs many times, and report the spread of the results."""

    draws: Annotated[int, Whole(16, 1e15)] = setting(say("draws"), 1024)
    """How many cases are drawn, up to 10 million. A power of two covers the inputs most evenly."""
    seed: Seed = setting(say("random seed"), 0)
    """The same seed gives the same draws."""
    vary: ByKey[Distribution] = setting(say("uncertain inputs"), {})
    """The distribution of each dotted key. They are drawn independently. Without any, only the weather is drawn."""

    def problems(self) -> Iterator[Problem]:
        """The draws are not too many."""
        if self.draws > MAX_POINTS:
            what = f"asks for {self.draws:,} draws, but the limit is {MAX_POINTS:,}."
            yield Problem(what, "A few thousand are usually enough: see the sampling errors.", "draws")
