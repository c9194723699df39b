"""The hourly model: dispatch, bills and the owner's ledger against a baseline."""

from wattworth.core.text import Note
from wattworth.models.case import Case
from wattworth.models.contract import Model, Outcome
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.backup import Backup
from wattworth.models.prosumer.client import quote_of
from wattworth.models.prosumer.detail import detail
from wattworth.models.prosumer.headline import ProsumerHeadline
from wattworth.models.prosumer.ledger import books
from wattworth.models.prosumer.measured_load import measurement_warnings
from wattworth.models.prosumer.metrics import metrics, refuse_oversized, refuse_standby, warnings
from wattworth.models.prosumer.savings import outlook_metrics
from wattworth.models.prosumer.settings import ProsumerSettings, problems
from wattworth.models.prosumer.situations import situations
from wattworth.models.prosumer.taxation import tax_warnings
from wattworth.models.prosumer.trading import Trading, slow_seconds


def appraise(settings: ProsumerSettings, case: Case) -> Outcome:
    """Run the project and its baseline, and book the difference."""
    with_equipment, without = situations(case, settings.recovers_vat)
    refuse_oversized(case, with_equipment)
    refuse_standby(case, with_equipment)
    project, baseline = with_equipment.totals(), without.totals()
    booked = books(settings, case, project, baseline)
    backup = Backup(settings, case, with_equipment.conditions, project, baseline)
    trading = Trading(case, with_equipment, project)
    cautions = *backup.warnings(), *trading.warnings(booked.battery_cost), *tax_warnings(settings.tax, case.project)
    outlooks = outlook_metrics(settings, case, (with_equipment, without)) if case.is_detailed else {}
    return Outcome(
        capex=booked.capex,
        ledger=booked.items,
        metrics=metrics(case, project, baseline, booked, backup, trading, outlooks),
        detail=lambda: detail(case, with_equipment, project, baseline, booked, backup),
        notes=(
            *(Note("warning", text) for text in cautions),
            *warnings(case, with_equipment, project, baseline, booked),
            *without.notes,
            *measurement_warnings(case.project.load, without.conditions.outages),
        ),
        debt=booked.owed,
        construction_years=settings.construction_years,
    )


MODEL = Model(
    settings=ProsumerSettings,
    appraise=appraise,
    metrics=terms.METRICS,
    items=terms.ITEMS,
    columns=terms.COLUMNS,
    reads=(
        "weather",
        "load",
        "heating",
        "pv",
        "wind",
        "inverter",
        "battery",
        "generator",
        "grid",
        "tariff",
        "offer",
        "load.flexible",
    ),
    problems=problems,
    headline=ProsumerHeadline,
    quote=quote_of,
    slow_seconds=slow_seconds,
    takes_many_designs=True,
)
