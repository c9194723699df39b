"""Which rows of a log say that the power was off, and whose power it was."""

from collections.abc import Collection, Iterable

import numpy as np

from wattworth.core.arrays import Flags
from wattworth.core.errors import some_of
from wattworth.core.text import Note, say
from wattworth.equipment.outages.log_columns import SUPPLY, unsettled, vocabulary, words_of
from wattworth.files.content import reject
from wattworth.files.settings import Where
from wattworth.files.tables.cells import Cell, is_blank
from wattworth.files.tables.header import plain_words
from wattworth.files.tables.reader import Table, text_of

_OFF = vocabulary("off down offline немає нема вимкнено відключено вимкнули brak wyłączone wyłączony")
_ON = vocabulary("on up online є увімкнено ввімкнено включено увімкнули jest włączone włączony")
"""These are said of the power, and mean the opposite when they are said of an outage."""
_GONE = vocabulary("outage blackout lost failure ob onbatt відключення вимкнення зникло wyłączenie")
_BACK = vocabulary("restored back ol увімкнення ввімкнення включення відновлено з'явилося з'явилось włączenie")
_OVER = vocabulary(
    "restored resolved completed closed done confirmed planned unplanned scheduled unscheduled emergency відновлено "
    "завершено планове аварійне екстрене стабілізаційне planowe awaryjne"
)
"""Beside a start and an end, these only say what kind of outage it was."""
_YES, _NO = vocabulary("1 true yes y так tak істина"), vocabulary("0 false no n ні nie хибність")

OUTAGE = vocabulary(
    "outage outages blackout off down lost loss fail failure fault problem cut no battery shedding loadshedding "
    "відключення відключень вимкнення немає без awaria wyłączenie"
)
STATUS = vocabulary("status state статус стан stan")
_REMARKS = vocabulary("reason cause note notes comment remark remarks причина примітка коментар przyczyna uwagi")
_TYPE = vocabulary("type kind тип вид typ rodzaj")
_NEUTRAL = STATUS | _TYPE | _ON | _OFF | vocabulary("event value action подія дія column 2 3")
"""The words of a header that name no subject, which then is the power."""
_QUEUE = vocabulary(
    "queue subqueue group subgroup entity address feeder area черга черги підчерга підчерги група групи підгрупа "
    "адреса фідер grupa adres"
)
_MAYBE = ("cancel", "possible", "maybe", "скасов", "відмін", "можлив", "odwoł")


def values_of(table: Table, index: int) -> list[str]:
    """The different values of a column, in the file's order."""
    return list(dict.fromkeys(text_of(cell) for cell in dict.fromkeys(table.columns[index]) if not is_blank(cell)))


def _word(cell: Cell) -> str:
    """A state without its subject or its signs: "Power OFF!" is off."""
    words = plain_words(text_of(cell).removesuffix(".0")).split()
    return (
        "off"
        if words[:1] == ["no"] and words[1:] and set(words[1:]) <= SUPPLY
        else "'".join(word for word in words if word not in SUPPLY)
    )


def is_binary(table: Table, index: int) -> bool:
    """Whether a column holds only 0 and 1, or words for them."""
    return table.kinds[index] != "blank" and all(_word(cell) in _YES | _NO for cell in values_of(table, index))


def has_states(table: Table, index: int) -> bool:
    """Whether a column has any of the words for power that is on or off."""
    return any(_word(cell) in _OFF | _ON | _GONE | _BACK for cell in values_of(table, index)[:300])


def is_queue(header: str) -> bool:
    """Whether a column says whose outage a row is. "Кількість черг" and "group size" do not."""
    return bool(words_of(header) & _QUEUE) and not words_of(header) & {"size", "count", "кількість"}


def names_outage_share(header: str) -> bool:
    """Whether a header over numbers could mean how much of a step was without power."""
    return bool(words_of(header) & (OUTAGE - {"battery", "loss", "no"} | {"downtime"}))


def is_remark(header: str) -> bool:
    """Whether a column only describes an outage."""
    return bool(words_of(header) & (_REMARKS | _TYPE))


def state_column(table: Table, others: Iterable[int], of_intervals: bool) -> int | None:
    """The one of these columns that tells the grid's state. Beside a start and an end, its header must say so."""
    found = []
    for index in others:
        words = words_of(table.headers[index])
        if words & _REMARKS or is_queue(table.headers[index]) or table.kinds[index] == "blank":
            continue
        is_about_power = bool(words & (SUPPLY | OUTAGE | {"on", "online", "event", "подія"})) and not words & _TYPE
        has_on = any(_word(cell) in _ON for cell in values_of(table, index)[:300])
        if has_states(table, index) and (
            not of_intervals or is_about_power or words & STATUS or (has_on and words & _TYPE)
        ):
            found.append((0 if words & (STATUS | SUPPLY) else 1, index))
        elif words & STATUS or (is_binary(table, index) and (is_about_power or not of_intervals)):
            found.append((2, index))
    best = [index for rank, index in found if rank == min(found)[0]]
    if len(best) > 1:
        what = f"{' and '.join(table.headers[n] for n in best)} could each tell whether the power is on."
        fix = "Name the column and its value for no power, as in {}."
        unsettled(table.name, what, fix, off_when={table.headers[best[0]]: _likely_off(table, best[0], False)})
    return best[0] if best else None


def rows_with(table: Table, wanted: Where) -> Flags:
    """The rows that have one of the values."""
    numbered = Table(table.name, table.form, table.headers, table.columns, range(len(table)))
    return np.isin(np.arange(len(table)), numbered.where(wanted).lines)


def rows_off(table: Table, index: int, of_intervals: bool) -> Flags:
    """The rows whose state is no power. A state that could mean either is refused."""
    header, values = table.headers[index], values_of(table, index)
    entity = next((n for n, name in enumerate(table.headers) if "entity" in words_of(name)), None)
    subject = header if entity is None else text_of(table.columns[entity][0])
    of_outage = bool(words_of(subject) & OUTAGE) and not words_of(subject) & _ON
    # A sensor's "on" is power only if its name says so, and so is the "on" of a column such as generator.
    of_power = bool(words_of(subject) & SUPPLY) or (entity is None and words_of(header) <= _NEUTRAL)
    off, on = (_GONE | _OFF, _BACK | _ON) if of_power and not of_outage else (_GONE, _BACK)
    words = {_word(value) for value in values}
    if of_intervals and not words & _ON:
        off |= _OVER | (words if words <= (_NO if words_of(header) & SUPPLY and not of_outage else _YES) else set())
    unclear = [value for value in values if _word(value) not in off | on]
    if of_intervals and any(map(is_blank, table.columns[index])):
        unclear.append("an empty cell")
    if unclear:
        what = f"Under {header}, {some_of(unclear)} could mean power or none"
        what += "." if subject == header else f" for {subject}."
        option = {"where" if of_intervals else "off_when": {header: _likely_off(table, index, of_outage)}}
        unsettled(table.name, what, "List the values that mean no power, as in {}.", **option)
    dark = {cell for cell in set(table.columns[index]) if _word(cell) in off}
    return np.array([cell in dark for cell in table.columns[index]])


def _likely_off(table: Table, index: int, of_outage: bool) -> str:
    values = values_of(table, index)
    return next(
        (value for value in values if _word(value) in _GONE | (_ON | _YES if of_outage else _OFF | _NO)), values[0]
    )


def picked(table: Table, where: Where | None, others: Collection[int]) -> tuple[Table, list[Note]]:
    """The rows of one household: those that `where` picks, if that leaves one queue."""
    notes = []
    for header, wanted in where or ():
        if is_queue(table.headers[index := table.index(header)]):
            for cell in dict.fromkeys(table.columns[index]):
                table.check_formula(cell, index)
                if is_blank(cell) and cell not in wanted:
                    what = f"This row has nothing under {header}, so it could be of any."
                    reject(table.place(table.columns[index].index(cell)), what, "Fill it in, or remove the row.")
            left = [value for value in values_of(table, index) if value not in wanted]
            is_numbered = table.kinds[index] == "number"
            left = [v for v in left if _may_cover(v, wanted) or (is_numbered and not "0" <= v[0] <= "9")]
            text = say(
                "The rows with {values} under {column} are left out.\n"
                "If they are yours, list them in where, in quotes.",
                values=", ".join(left[:5]),
                column=header,
            )
            notes += [Note("warning", text, table.name)] if left else []
    table = table.where(where or ())
    for index in others:
        if is_queue(header := table.headers[index]) and len(values := sorted(values_of(table, index))) > 1:
            what = f"The log has several values of {header}, whose outages would be added up: {some_of(values)}."
            unsettled(table.name, what, "Pick yours, as in {}, or list several.", where={header: values[0]})
    return table, notes


def _may_cover(value: str, wanted: Collection[str]) -> bool:
    """As "all" and "2.1, 2.2" do 2.1, or 1.10 does the 1.1 that YAML makes of it."""
    parts = value.casefold().replace(", ", " ").replace(";", " ").replace("/", " ").split()
    parts += value.split(",") if value.count(",") > 1 or "." in value else []
    is_longer = value.endswith("0") and value.replace(",", ".").rstrip("0") in wanted and not value.isdecimal()
    return (
        is_longer
        or bool({"all", "всі", "усі", "wszystkie"} & set(parts))
        or (len(parts) > 1 and not set(parts).isdisjoint(wanted))
    )


def doubtful_rows(table: Table, others: Iterable[int]) -> list[Note]:
    """A warning for each column that is not read, though it suggests that some rows are no outages."""
    notes = []
    for index in others:
        values = values_of(table, index)
        found = [value for value in values if any(stem in value.casefold() for stem in _MAYBE) or _word(value) in _ON]
        if found:
            text = say(
                "Every row counts as an outage, also those with {values} under {column}.\nTo pick rows, give where.",
                values=", ".join(found[:5]),
                column=table.headers[index],
            )
            notes.append(Note("warning", text, table.name))
    return notes
