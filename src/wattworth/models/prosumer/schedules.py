"""A single design's debt and tax by year, with the formulas by which a workbook finds them again."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats, after_construction
from wattworth.core.catalogue import Term
from wattworth.core.charts import YEAR_AXIS, Axis, Bars, Chart, Level, Line
from wattworth.core.text import Text, say
from wattworth.core.workings import WorkedColumn, WorkedFigure, Working
from wattworth.models.prosumer import terms
from wattworth.models.prosumer.financing import Debt
from wattworth.models.prosumer.ledger import OPERATING_ITEMS, Books
from wattworth.models.prosumer.taxation import Assessment, ProfitTax


def schedules(books: Books) -> Iterator[Working]:
    """The first one begins with the operating cash."""
    cash, has_loan = tuple(_cash_columns(books)), bool(books.debt and books.debt.amount.any())
    if books.debt and has_loan:
        yield _debt_schedule(books.debt, cash)
    if books.tax:
        yield _tax_schedule(books.tax, () if has_loan else cash, books.salvage_forgone, has_loan)


def _step(name: str, label: Text, unit: str = "currency") -> Term:
    """One that only the workbook shows."""
    return Term(name, unit, label, "")


def _column(term: Term, values: Floats, formula: Callable[[int], str] | str, first_year: int = 1) -> WorkedColumn:
    years = range(values.shape[-1])
    formulas = ("" if year < first_year else formula if isinstance(formula, str) else formula(year) for year in years)
    return WorkedColumn(term, values[0] + 0.0, tuple(formulas))


def _rates(name: str, label: Text, rates: Floats) -> WorkedColumn:
    return WorkedColumn(_step(name, label, "fraction"), rates[0])


def _cash_columns(books: Books) -> Iterator[WorkedColumn]:
    names = [item.name for item in OPERATING_ITEMS if item in books.items]
    if (upkeep := after_construction(books.assets.heater_avoided.operation, books.construction_years)).any():
        yield _column(_step("upkeep_avoided", say("Upkeep of the old heating")), upkeep, "")
        names.append("upkeep_avoided")
    yield _column(terms.OPERATING_CASH, books.operating_cash, "+".join(f"{{{name}}}" for name in names))


def _debt_schedule(debt: Debt, cash: tuple[WorkedColumn, ...]) -> Working:
    last = len(debt.in_term) - 1
    drawn = "{loan_amount}" if debt.loan.dscr is None else "MIN({capacity},{loan_limit})"

    def closing(year: int) -> str:
        return f"{{closing_debt:{year - 1}}}+{{interest_due}}-{{debt_service}}" if year else drawn

    def later_cash(year: int) -> str:
        served = f"+{{operating_cash:{year + 1}}}" if year < last and debt.in_term[year + 1] else ""
        return f"({{later_cash:{year + 1}}}{served})/(1+{{interest_rate:{year + 1}}})" if year < last else ""

    columns = (
        *cash,
        _rates("interest_rate", say("Loan interest rate"), debt.rates),
        *(() if debt.loan.dscr is None else _sculpting_columns(debt)),
        _column(terms.INTEREST_DUE, debt.interest_due, lambda year: _interest(debt, year)),
        _column(terms.DEBT_SERVICE, debt.service.payments, lambda year: _payment(debt, year)),
        _column(shared.DEBT, debt.service.debt, closing, 0),
        _column(terms.DSCR, debt.cover, 'IF({debt_service}>0,{operating_cash}/{debt_service},"")'),
        _column(_step("later_cash", say("Cash of the rest of the term, discounted")), debt.later_cash, later_cash, 0),
    )
    items = {
        terms.LOAN: ("{closing_debt}", *[""] * last),
        terms.LOAN_FEE: ("-{closing_debt}*{fee_fraction}-{fee_fixed}", *[""] * last),
        terms.LOAN_INTEREST: ("", *["-MIN({interest_due},{debt_service})"] * last),
        terms.LOAN_PRINCIPAL: ("", *["-{debt_service}-{loan_interest}"] * last),
        terms.LOAN_REFUND: tuple(
            "{loan:0}*{refund_fraction}" if due else "" for due in debt.items[terms.LOAN_REFUND][0]
        ),
    }
    remark = say("The cover is the operating cash over the debt service. It is before tax and replacements.")
    shown = terms.OPERATING_CASH, terms.INTEREST_DUE, terms.DEBT_SERVICE, terms.DSCR, shared.DEBT
    figures, last_served = tuple(_loan_figures(debt)), int(np.flatnonzero(debt.in_term)[-1])
    return Working(say("Debt and its cover by year"), remark, shown, columns, figures, items, last_served)


def _loan_figures(debt: Debt) -> Iterator[WorkedFigure]:
    loan, last = debt.loan, len(debt.in_term) - 1
    if loan.dscr is None:
        yield WorkedFigure(shared.LOAN_AMOUNT, debt.amount.item())
    else:
        yield WorkedFigure(_step("target_dscr", say("Cover that the lender asks"), ""), loan.dscr)
        yield WorkedFigure(_step("loan_limit", say("The most that is lent")), debt.limit.item())
    yield WorkedFigure(_step("fee_fraction", terms.LOAN_FEE.label, "fraction"), loan.fee_fraction)
    yield WorkedFigure(_step("fee_fixed", say("Fixed loan fee")), debt.horizon.rows(loan.fee_fixed)[0, 0])
    if loan.refund_fraction:
        yield WorkedFigure(_step("refund_fraction", terms.LOAN_REFUND.label, "fraction"), loan.refund_fraction)
    yield WorkedFigure(shared.MIN_DSCR, debt.least_cover.item(), f"MIN({{dscr:1:{last}}})")
    yield WorkedFigure(terms.LLCR, debt.life_cover.item(), "{later_cash:0}/{closing_debt:0}")


def _sculpting_columns(debt: Debt) -> Iterator[WorkedColumn]:
    def affordable(year: int) -> str:
        return "MAX({operating_cash},0)/{target_dscr}" if debt.repays[year] else ""

    def capacity(year: int) -> str:
        if (later := year + 1) == len(debt.in_term):
            return ""
        if debt.in_term[later] and not debt.repays[later]:
            return f"{{capacity:{later}}}"
        return f"({{capacity:{later}}}+{{affordable:{later}}})/(1+{{interest_rate:{later}}})"

    yield _column(_step("affordable", say("Service that the cash can carry")), debt.affordable, affordable)
    yield _column(_step("capacity", say("Debt that this service repays")), debt.capacity, capacity, 0)


def _interest(debt: Debt, year: int) -> str:
    opening, count = f"{{closing_debt:{year - 1}}}", debt.loan.payments_per_year
    if count == 1 or not debt.repays[year]:
        return f"{opening}*{{interest_rate}}"
    if debt.loan.repayment == "equal_principal":
        return f"{opening}*(1-{count - 1}/{2 * count}/{_years_left(debt, year)})*{{interest_rate}}"
    instalment = _annuity(debt, year)
    return f"-FV({{interest_rate}}/{count},{count},{instalment},{opening})-{opening}-{count}*{instalment}"


def _years_left(debt: Debt, year: int) -> int:
    return debt.loan.years + debt.construction_years - year + 1


def _annuity(debt: Debt, year: int) -> str:
    count = debt.loan.payments_per_year
    rate = "{interest_rate}" + f"/{count}" * (count > 1)
    return f"PMT({rate},{_years_left(debt, year) * count},{{closing_debt:{year - 1}}})"


def _payment(debt: Debt, year: int) -> str:
    loan, opening = debt.loan, f"{{closing_debt:{year - 1}}}"
    if not debt.in_term[year]:
        return ""
    if loan.dscr is None and year == len(debt.in_term) - 1:
        return f"{opening}+{{interest_due}}"
    if not debt.repays[year]:
        return "{interest_due}"
    if loan.dscr is not None:
        return "{affordable}*{closing_debt:0}/{capacity:0}"
    if loan.repayment == "annuity":
        return f"-{_annuity(debt, year)}" + f"*{loan.payments_per_year}" * (loan.payments_per_year > 1)
    return f"{opening}/{_years_left(debt, year)}+{{interest_due}}"


def _tax_schedule(tax: ProfitTax, cash: tuple[WorkedColumn, ...], salvage_forgone: Floats, has_loan: bool) -> Working:
    last, own_profit = tax.rates.shape[-1] - 1, "{operating_cash}-{depreciation}"
    *bought, depreciation = _depreciation_columns(tax)
    columns = [*cash, *bought, depreciation]
    if tax.salvage is not None:
        gain = "{salvage}" + "".join(f"-SUM({{{each.term.name}:0:{last}}})" for each in bought)
        gain += f"+SUM({{depreciation:0:{last}}})"
        if salvage_forgone.any():
            columns.append(_column(_step("salvage_forgone", say("Salvage of the old heating")), salvage_forgone, ""))
            gain += "-{salvage_forgone}"
        columns.append(_column(terms.SALVAGE_GAIN, tax.salvage_gain, gain, last))
        own_profit += "+{salvage_gain}"
    columns.append(_rates("tax_rate", say("Profit tax rate"), tax.rates))
    owners = terms.PROFIT, terms.LOSSES, terms.TAX_PAID
    items = {shared.PROFIT_TAX: ("-{tax_paid}",) * (last + 1)}
    if has_loan:
        alone = (
            replace(term, name=f"own_{term.name}", label=say("{name}, with no loan", name=term.label))
            for term in owners
        )
        columns += _assessment_columns(tax, tax.without_loan, own_profit, *alone)
        own_profit = "{own_profit_before_tax}-{interest_due}+{loan_refund}"
        items = {
            shared.PROFIT_TAX: ("-{own_tax_paid}",) * (last + 1),
            terms.TAX_SHIELD: ("{own_tax_paid}-{tax_paid}",) * (last + 1),
        }
    columns += _assessment_columns(tax, tax.owners, own_profit, *owners)
    remark = say("Profit is the operating cash, less depreciation and the interest due on any loan.")
    own = (each.term for each in columns[len(cash) :] if each.term in terms.COLUMNS)
    shown = terms.OPERATING_CASH, *[terms.INTEREST_DUE] * has_loan, *own
    return Working(say("Profit tax by year"), remark, shown, tuple(columns), items=items)


def _depreciation_columns(tax: ProfitTax) -> Iterator[WorkedColumn]:
    """Purchases by their period. The first count from the end of construction."""
    bought: dict[int, Floats] = {}
    for asset in tax.assets:
        span = int(tax.years_of(asset).item())
        bought[span] = bought.get(span, 0.0) + np.pad(asset.amounts, ((0, 0), (tax.construction_years, 0)))
    for span, amounts in bought.items():
        label = say("Bought after grants, and written off over {years} years", years=span)
        yield _column(_step(f"bought_{span}", label), amounts, "")

    def depreciation(year: int) -> str:
        return "+".join(f"SUM({{bought_{span}:{max(year - span, 0)}:{year - 1}}})/{span}" for span in bought)

    yield _column(shared.DEPRECIATION, tax.depreciation, depreciation)


def _assessment_columns(
    tax: ProfitTax, found: Assessment, formula: str, profit: Term, losses: Term, paid: Term
) -> Iterator[WorkedColumn]:
    yield _column(profit, found.profit, formula, 0)
    if tax.settings.losses == "offset":
        yield _column(paid, found.paid, f"{{{profit.name}}}*{{tax_rate}}", 0)
        return

    def net(year: int) -> str:
        return f"{{{profit.name}}}-{{{losses.name}:{year - 1}}}" if year else f"{{{profit.name}}}"

    yield _column(losses, found.losses, lambda year: f"MAX(-({net(year)}),0)", 0)
    yield _column(paid, found.paid, lambda year: f"MAX({net(year)},0)*{{tax_rate}}", 0)


def cover_chart(debt: Debt) -> Chart:
    """The years of the loan's term."""
    years = np.flatnonzero(debt.in_term)
    x, cover = years.astype(np.float64), Axis(say("Cover"))
    layers = (
        Bars(terms.OPERATING_CASH.label, x, debt.cash[0, years]),
        Bars(terms.DEBT_SERVICE.label, x, debt.service.payments[0, years]),
        Line(terms.DSCR.label, x, debt.cover[0, years].round(6), strip=cover),
        Level("", 0.0),
    )
    return Chart("yearly_cover", say("Cash and debt service"), YEAR_AXIS, Axis(say("Amount"), "currency"), layers)
