"""The tables and charts of a single design."""

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.dispatch.operation import Flows
from wattworth.models.contract import Detail
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.charts import monthly_bills, monthly_energy, weeks
from wattworth.models.prosumer.running import Running
from wattworth.models.prosumer.situations import Situation

_ENERGY_OF = {
    terms.IMPORT_POWER: shared.IMPORTED,
    terms.EXPORT_POWER: shared.EXPORTED,
    terms.CURTAILED_POWER: terms.CURTAILED,
    terms.GENERATOR_POWER: terms.GENERATOR,
    shared.UNSERVED_POWER: shared.UNSERVED,
}


def detail(situation: Situation, project: Running, baseline: Running, southern: bool) -> Detail:
    """The first year by step and by month, and the bills of every year."""
    from wattworth.dispatch.self_consumption.simulation import first_year_flows

    conditions, designs = situation.conditions, situation.designs
    timeline = conditions.timeline
    hourly = _hourly(first_year_flows(conditions, designs))
    faces = [size * timeline.replay(profile) for size, profile in zip(designs.pv_kw, conditions.pv, strict=True)]
    nothing = np.zeros_like(hourly[shared.STORED])
    drawn = hourly | {
        shared.PV_POWER: sum(faces, nothing),
        shared.WIND_POWER: nothing if conditions.wind is None else designs.wind_kw * timeline.replay(conditions.wind),
    }
    totals = {term: timeline.monthly_totals(power) for term, power in drawn.items() if term.unit == "kW"}
    bills = [(side.first_bills.purchases[:, 0, 0], side.first_bills.proceeds[:, 0, 0]) for side in (project, baseline)]
    monthly = {energy: totals[power] for power, energy in _ENERGY_OF.items()} | _bill_columns(*bills)
    years = [(side.yearly["purchases"][0], side.yearly["proceeds"][0]) for side in (project, baseline)]
    charts = (
        *weeks(timeline, drawn, southern),
        monthly_energy(totals),
        *monthly_bills(monthly[terms.BASELINE_BILL], monthly[terms.BILL]),
    )
    return Detail(charts, hourly, monthly, _bill_columns(*years) | {shared.UNSERVED: project.yearly["unserved_kwh"][0]})


def _hourly(flows: Flows) -> dict[Term, Floats]:
    return {
        terms.WANTED_POWER: flows.wanted,
        terms.CHARGE_POWER: flows.charge,
        terms.DISCHARGE_POWER: flows.discharge,
        terms.IMPORT_POWER: flows.imported,
        terms.EXPORT_POWER: flows.exported,
        terms.CURTAILED_POWER: flows.curtailed,
        terms.GENERATOR_POWER: flows.generated,
        terms.DUMPED_POWER: flows.dumped,
        shared.UNSERVED_POWER: flows.unserved,
        shared.STORED: flows.stored_kwh,
        terms.OUTAGE: flows.outage_fraction,
    }


def _bill_columns(project: tuple[Floats, Floats], baseline: tuple[Floats, Floats]) -> dict[Term, Floats]:
    purchases, proceeds = project
    return {
        terms.PURCHASES: purchases,
        terms.PROCEEDS: proceeds,
        terms.BILL: purchases - proceeds,
        terms.BASELINE_BILL: baseline[0] - baseline[1],
    }
