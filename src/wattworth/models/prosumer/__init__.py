"""The hourly model: dispatch, bills and the owner's ledger against a baseline."""

from wattworth.models.case import Case
from wattworth.models.contract import Model, Outcome
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.detail import detail
from wattworth.models.prosumer.headline import ProsumerHeadline
from wattworth.models.prosumer.ledger import books
from wattworth.models.prosumer.metrics import metrics, refuse_oversized, warnings
from wattworth.models.prosumer.settings import ProsumerSettings, problems
from wattworth.models.prosumer.situations import situations


def appraise(settings: ProsumerSettings, case: Case) -> Outcome:
    """Run the project and its baseline, and book the difference."""
    with_equipment, without = situations(case)
    refuse_oversized(case, with_equipment)
    project, baseline = with_equipment.totals(), without.totals()
    booked = books(settings, case, project, baseline)
    return Outcome(
        capex=booked.capex,
        ledger=booked.items,
        metrics=metrics(case, project, baseline, booked),
        detail=lambda: detail(with_equipment.conditions, project, baseline, _is_southern(case)),
        notes=warnings(case, with_equipment, project, baseline, booked),
        debt=booked.debt,
    )


def _is_southern(case: Case) -> bool:
    stated = case.project.site.latitude_deg if case.project.site else None
    facts = case.energy.origin.facts if case.energy.origin else {}
    return float(facts.get("latitude_deg", stated or 0)) < 0


MODEL = Model(
    settings=ProsumerSettings,
    appraise=appraise,
    metrics=terms.METRICS,
    items=terms.ITEMS,
    columns=terms.COLUMNS,
    reads=("weather", "load", "heating", "pv", "wind", "inverter", "battery", "generator", "grid", "tariff"),
    problems=problems,
    headline=ProsumerHeadline,
    takes_many_designs=True,
)
