"""Which scenario of a group leaves its owner with the most money."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wattworth.analyses.compare.rivals import Rivals
from wattworth.analyses.finding import Member
from wattworth.core.result import cash_items
from wattworth.core.text import Text


@dataclass(frozen=True)
class Ranking:
    """The first two of a group, by name, with their NPV in cash."""

    group: str
    count: int
    currency: str
    foremost: tuple[tuple[str, float], ...]
    cautions: tuple[Text, ...]
    """See `Rivals`."""

    @classmethod
    def of(cls, group: str, members: Sequence[Member]) -> "Ranking | None":
        """None if no member has results."""
        if (rivals := Rivals.of(group, members, cash_items)) is None:
            return None
        foremost = np.argsort(-rivals.npvs, kind="stable")[:2]
        named = tuple((rivals.names[row], float(rivals.npvs[row])) for row in foremost)
        return cls(group, len(members), rivals.currency, named, rivals.cautions)
