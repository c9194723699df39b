"""Which hours the meter counts apart, for demand charges and for netting by zone."""

from functools import lru_cache

import numpy as np

from wattworth.billing.settings import Zone
from wattworth.core.arrays import Flags
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.metering import Registers


@lru_cache(maxsize=8)
def registers_of(zones: tuple[Zone, ...], charges: tuple[Window, ...], timeline: Timeline) -> Registers | None:
    """`zones` are those that are netted apart. A charge counts every step that it touches."""
    if not (zones or charges):
        return None
    in_zones = _in_zones(zones, timeline) if zones else []
    memberships = np.array([*in_zones, *(charge.share(timeline) > 0 for charge in charges)])
    kinds, of_step = np.unique(memberships, axis=1, return_inverse=True)
    return Registers(of_step.ravel(), kinds[: len(in_zones)], kinds[len(in_zones) :])


def _in_zones(zones: tuple[Zone, ...], timeline: Timeline) -> list[Flags]:
    """Hours with one factor are one zone. A step that straddles two belongs to that which holds most of it."""
    shares = {1.0: np.ones(len(timeline))}
    for zone in zones:
        share = zone.share(timeline)
        shares[1.0] = shares[1.0] - share
        shares[zone.factor] = shares.get(zone.factor, 0.0) + share
    zone_of = np.argmax(list(shares.values()), axis=0)
    return [zone_of == zone for zone in np.unique(zone_of)]
