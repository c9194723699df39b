"""Values that no load, plant or market gives are refused, and doubtful ones warned of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from wattworth.core.arrays import Flags, Floats
from wattworth.core.text import Note, say
from wattworth.files.content import reject
from wattworth.files.series.value_columns import MAX_PRICE_PER_KWH, Quantity

_MAX_KW = 1e7
_MAX_KW_PER_KW = 1.6
_NIGHT_DRAW_KW_PER_KW = 0.05


@dataclass(frozen=True)
class Checked:
    """Values in their base unit, with what a message needs. `place` locates one of them."""

    values: Floats
    column: str
    name: str
    place: Callable[[int], str]
    currency: str | None = None

    def refuse_any(self, wrong: Flags, why: str, fix: str) -> None:
        """Refuse the first of the flagged values."""
        if wrong.any():
            first, others = int(wrong.argmax()), np.count_nonzero(wrong) - 1
            more = f" The same holds for {others:,} more values." if others else ""
            reject(self.place(first), f"{self.column} gives {self.values[first]:,.6g} {why}.{more}", fix)


def check_values(checked: Checked, quantity: Quantity) -> tuple[Note, ...]:
    """Refuse, or return warnings."""
    if np.isnan(checked.values).all():
        return ()
    if quantity == "share":
        outside = (checked.values < 0) | (checked.values > 1 + 1e-9)
        checked.refuse_any(outside, "as a share, which must be from 0 to 1", "Mend it, or give unit: percent.")
        return ()
    return tuple({"power": _load, "export": _exports, "profile": _profile, "price": _price}[quantity](checked))


def _refuse_spikes(checked: Checked) -> None:
    values, usual = checked.values, np.nanquantile(checked.values, 0.999)
    checked.refuse_any(values > _MAX_KW, "kW, which is more than any site draws", "Check unit.")
    if np.count_nonzero(values > 0) > len(values) / 20:
        why = f"kW, over 100 times the {usual:,.3g} kW that the rest stays under"
        checked.refuse_any(
            values > 100 * usual, why, "Mend it, or leave it empty. For a register, give cumulative: true."
        )


def _exports(checked: Checked) -> Iterator[Note]:
    fix = "Name a column of exports alone, or a signed one as column, with measures: net."
    checked.refuse_any(checked.values < 0, "kW, though its other values are positive", fix)
    _refuse_spikes(checked)
    return iter(())


def _load(checked: Checked) -> Iterator[Note]:
    values, name = checked.values, checked.name
    fix = (
        "Name the column of consumption alone, or give measures: net for a net reading of imports less exports. "
        "Leave unknown values empty."
    )
    checked.refuse_any(values < 0, "kW, but a load cannot be negative", fix)
    _refuse_spikes(checked)
    mean, peak, usual = np.nanmean(values), np.nanmax(values), np.nanquantile(values, 0.999)
    if not 0.005 <= mean <= 100:
        yield Note(
            "warning", say("The mean load is {kw:,.4g} kW. Check the unit if this is a house.", kw=float(mean)), name
        )
    if peak > 15 * usual > 0:
        yield Note("warning", say("The load peaks at {kw:,.4g} kW, far above the rest.", kw=peak), name)


def _profile(checked: Checked) -> Iterator[Note]:
    values = checked.values
    fix = "A profile is per installed kW. Give installed_kw, the size of the plant in the file, and check unit."
    checked.refuse_any(values > _MAX_KW_PER_KW, "kW per installed kW, which no plant does", fix)
    checked.refuse_any(values < -_NIGHT_DRAW_KW_PER_KW, "kW per installed kW, which is negative", "Check column.")
    if (values < 0).any():
        text = say("Set {count} small negative values to zero.", count=int((values < 0).sum()))
        yield Note("repair", text, checked.name)
    if (peak := np.nanmax(values)) < 0.3:
        text = say("The profile peaks at only {peak:.3g} kW per installed kW. Check its unit.", peak=peak)
        yield Note("warning", text, checked.name)


def _price(checked: Checked) -> Iterator[Note]:
    size = float(np.nanmedian(np.abs(checked.values)))
    ceiling = MAX_PRICE_PER_KWH.get(checked.currency or "")
    if ceiling is not None and size > 0 and not ceiling / 3000 < size < ceiling:
        what = f"{checked.column} gives a usual price of {size:,.4g} {checked.currency} per kWh, which no market has."
        reject(checked.name, what, f"Check unit: it may be {checked.currency}/{'MWh' if size > ceiling else 'kWh'}.")
    if ceiling is not None:
        why = f"{checked.currency} per kWh, which no market has"
        checked.refuse_any(np.abs(checked.values) > 10 * ceiling, why, "Mend it, or leave it empty.")
    elif size > 0 and not 0.001 < size < 100:
        yield Note("warning", say("The usual price is {price:,.4g} per kWh. Check the unit.", price=size), checked.name)
