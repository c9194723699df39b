"""The cells of a scenario table that name their currency, by a workbook's format or as typed."""

from collections.abc import Mapping
from typing import Any, NoReturn

from wattworth.core.errors import InputError, Problem
from wattworth.files.tables.cells import Amount
from wattworth.files.tables.units import LOCAL_MONEY, money_in
from wattworth.scenario.merge import assign
from wattworth.scenario.structure import Shape, schedule_of, written_at


def with_currencies(written: dict[str, Any], amounts: Mapping[str, Amount], root: Shape) -> dict[str, Any]:
    """The scenario with each of a row's amounts in its cell's currency. `written` has their numbers already."""
    own = str(written.get("currency")).upper()
    for key, cell in amounts.items():
        whole = schedule_of(written, key)
        scheduled = root.at(written, whole).scheduled if whole else None
        part = key.removeprefix(whole).strip(".").partition(".")[0]
        if not (scheduled and scheduled.money and (part in ("", "value") or part.lstrip("-").isdecimal())):
            # A format may have spilt over from the next column, but what was typed is refused as any text is.
            if cell.text and not key.startswith("exchange_rates."):
                written = assign(written, {key: cell.text}, root)
            continue
        stated = str(written_at(written, f"{whole}.currency") or own).upper()
        code = _currency(cell, key, whole, (stated, own))
        if code == stated:
            continue  # A bare number stays one, and so keeps its inflation.
        schedule = written_at(written, whole)
        years = written_at(schedule, "value") if isinstance(schedule, Mapping) and "value" in schedule else schedule
        alike = sum(
            o.startswith(whole) and (c.affix == cell.affix or money_in(c.affix).currency == code)
            for o, c in amounts.items()
        )
        if written_at(schedule, "currency") or (isinstance(years, Mapping) and len(years) > alike):
            _refuse(key, f"is in {code}, but the rest of {whole} is in {stated}.", "Use one currency for all of it.")
        written = assign(written, {f"{whole}.currency": code}, root)
    return written


def _currency(cell: Amount, key: str, whole: str, likely: tuple[str, str]) -> str:
    """A sign that several currencies share, as $ or kr, means the schedule's or the scenario's if it can."""
    meant = LOCAL_MONEY.get(cell.affix.partition("/")[0].lower(), "").split()
    money = money_in(f"({cell.affix})", next((code for code in likely if code in meant), None))
    if money.unclear or not money.currency:
        _refuse(key, f"is in {cell.affix}, which is not understood.", "Use whole money, with a code such as EUR.")
    if money.factor != 1 or money.per not in ("", whole.partition("_per_")[2]):
        _refuse(key, f"is in {cell.affix}.", "Give it in the unit that the key names.")
    return money.currency


def _refuse(key: str, what: str, fix: str) -> NoReturn:
    raise InputError(Problem(what, fix, key))
