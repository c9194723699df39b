"""The metrics that a risk analysis adds to those of one appraisal."""

from wattworth.core import catalogue as shared
from wattworth.core.catalogue import Featured, Term
from wattworth.core.text import Text, say


def _quantiles(term: Term) -> dict[float, Term]:
    def quantile(percent: int, label: Text) -> Term:
        meaning = f"The `{term.name}` that {percent}% of the draws do not exceed."
        return Term(f"{term.name}_q{percent}", term.unit, label, meaning)

    return {
        0.1: quantile(10, say("{metric}, lowest tenth", metric=term.label)),
        0.5: quantile(50, say("{metric}, median", metric=term.label)),
        0.9: quantile(90, say("{metric}, highest tenth", metric=term.label)),
    }


def error_of(term: Term) -> Term:
    """The metric that tells how far an estimate may be from what endless draws and years of weather would give."""
    label = say("{metric}: sampling error", metric=term.label)
    return Term(f"{term.name}_error", term.unit, label, f"The standard error of `{term.name}`.")


NPV_QUANTILES = _quantiles(shared.NPV)
CASH_NPV = "cash_npv"
"""The metric of a model that can put a value on power in outages: its NPV without that."""
CASH_QUANTILES = _quantiles(Term(CASH_NPV, "currency", say("NPV in money alone"), ""))
PAYBACK_QUANTILES = _quantiles(shared.PAYBACK)
PROJECT_PAYBACK_QUANTILES = _quantiles(shared.PROJECT_PAYBACK)
DARK_QUANTILES = _quantiles(Term("unserved_hours", "h", say("Hours without power"), ""))
YIELD_QUANTILES = {
    0.5: Term("yield_p50_kwh", "kWh", say("P50 yield"), "First-year generation that is exceeded with a chance of 50%."),
    0.1: Term("yield_p90_kwh", "kWh", say("P90 yield"), "First-year generation that is exceeded with a chance of 90%."),
}
USED_YIELD_QUANTILES = {
    0.5: Term(
        "yield_after_curtailment_p50_kwh",
        "kWh",
        say("P50 yield after curtailment"),
        "As `yield_p50_kwh`, for the generation less `curtailed_kwh`.",
    ),
    0.1: Term(
        "yield_after_curtailment_p90_kwh",
        "kWh",
        say("P90 yield after curtailment"),
        "As `yield_p90_kwh`, for the generation less `curtailed_kwh`.",
    ),
}
LOSS = Term(
    "loss_probability", "fraction", say("Chance of a loss"), "The share of draws whose NPV is below zero.", Featured(90)
)
CASH_LOSS = Term(
    "cash_loss_probability",
    "fraction",
    say("Chance of a loss in money alone"),
    "The share of draws whose `cash_npv` is below zero.",
    Featured(88, (CASH_NPV, "npv")),
)
SAVINGS_TODAY = "discounted_net_savings"
"""Such a model's `CASH_NPV` without salvage."""
SAVINGS_LOSS = Term(
    "savings_loss_probability",
    "fraction",
    say("Chance of a loss without salvage"),
    f"The share of draws whose `{SAVINGS_TODAY}` is below zero.",
)
PROJECT_LOSS = Term(
    "project_loss_probability",
    "fraction",
    say("Chance of a loss with no loan"),
    "The share of draws whose `project_npv` is below zero.",
    Featured(18, (shared.LOAN_AMOUNT.name, "")),
)
COVER_SHORTFALL = Term(
    "dscr_below_one_probability",
    "fraction",
    say("Chance that the cover falls below 1"),
    "The share of draws whose `min_dscr` is below 1. A sculpted loan stays as it was planned.",
)
NO_PAYBACK = Term(
    "no_payback_probability", "fraction", say("Chance of no payback"), "The share of draws that never pay back."
)
INVALID_DRAWS = Term("invalid_draws", "", say("Invalid draws"), "How many draws could not be appraised.")
ESTIMATES = (
    *NPV_QUANTILES.values(),
    *CASH_QUANTILES.values(),
    LOSS,
    CASH_LOSS,
    SAVINGS_LOSS,
    PROJECT_LOSS,
    COVER_SHORTFALL,
    *PAYBACK_QUANTILES.values(),
    NO_PAYBACK,
    *PROJECT_PAYBACK_QUANTILES.values(),
    *DARK_QUANTILES.values(),
    *YIELD_QUANTILES.values(),
    *USED_YIELD_QUANTILES.values(),
)
RISK_METRICS = (*ESTIMATES, INVALID_DRAWS, *map(error_of, ESTIMATES))
OF_THE_WHOLE_LEDGER = {
    term.name
    for term in (*shared.FINANCE_METRICS, *NPV_QUANTILES.values(), LOSS, *PAYBACK_QUANTILES.values(), NO_PAYBACK)
} - {shared.CAPEX.name}
"""The metrics that count any value put on power in outages."""
