"""The plain way to the flows of a plant without a grid. Importing this module does not load numba."""

from collections.abc import Mapping

from wattworth.core.arrays import Floats
from wattworth.dispatch.conditions import Conditions
from wattworth.dispatch.designs import Numbers, designs_from
from wattworth.dispatch.operation import Flows


def off_grid_flows(conditions: Conditions, number: Numbers, pv_kw: Mapping[str, Floats], wind_kw: Floats) -> Flows:
    """Each step of the first year, for a single design.

    The last three arguments are a case's `number`, `pv_kw()` and `wind_kw()`, with faces in the conditions' order.
    """
    from wattworth.dispatch.self_consumption.simulation import first_year_flows

    return first_year_flows(conditions, designs_from(number, pv_kw, wind_kw))
