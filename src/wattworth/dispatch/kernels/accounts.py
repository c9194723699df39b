"""What the flows of a step, once they are written down, add to the year's totals and to the meter."""

from typing import Any

from wattworth.dispatch.kernels.compilation import inlined
from wattworth.dispatch.kernels.step_rules import NEGLIGIBLE_KW, SharedStep, add_to_meter, most


@inlined
def count_darkness(x: Any, count: int, hours: float, clock: float) -> None:
    """Add the `dark` hours of a step that begins at `clock` to the year's, and to their spell."""
    for d in range(count):
        dark = x.dark[d]
        goes_on = (dark == hours) & (x.dark_until[d] == clock)
        spell = x.spell_hours[d] + dark if goes_on else dark
        x.unserved_kwh[d] += x.unserved[d] * hours if dark > 0 else 0.0
        x.dark_hours[d] += dark
        x.spell_hours[d], x.dark_until[d] = spell, clock + hours
        x.longest_spell_hours[d] = most(x.longest_spell_hours[d], spell)
        x.opening_spell_hours[d] = spell if spell == clock + hours else x.opening_spell_hours[d]


@inlined
def stop_boiler(x: Any, count: int, part: Any) -> None:
    """A boiler burns for the share of its heat that is wanted, and gets power as the rest of the wanted load does."""
    for d in range(count):
        wanted_kw = part.wanted_fuel_kw * x.critical_fraction[d] if part.outage else part.wanted_fuel_kw
        has_supply = 1.0 if part.outage == 0 or x.runs_in_outage[d] + x.generator_kw[d] > 0 else 0.0
        lacking = x.unserved[d] if x.unserved[d] > NEGLIGIBLE_KW else 0.0
        powered = 1 - lacking / x.wanted[d] if x.wanted[d] > NEGLIGIBLE_KW else has_supply
        x.unburnt_kwh[d] += (part.fuel_kw - wanted_kw * powered) * part.hours


@inlined
def cut_exports(x: Any, count: int) -> None:
    """The grid's operator turns a share of them down."""
    for d in range(count):
        cut = x.exported[d] * x.curtailment_fraction[d]
        x.exported[d] -= cut
        x.curtailed[d] += cut


@inlined
def add_to_audit(x: Any, count: int, hours: float) -> None:
    """Add up what metrics need and money does not."""
    for d in range(count):
        x.renewable_kwh[d] += x.renewable[d] * hours
        x.imported_kwh[d] += x.imported[d] * hours
        x.exported_kwh[d] += x.exported[d] * hours
        x.curtailed_kwh[d] += x.curtailed[d] * hours


@inlined
def write_trace(x: Any, row: Any) -> None:
    """Copy the first design's flows. The generator's are then cleared, since it is not asked in every step."""
    row.wanted, row.charge, row.discharge = x.wanted[0], x.charge[0], x.discharge[0]
    row.imported, row.exported, row.curtailed = x.imported[0], x.exported[0], x.curtailed[0]
    row.generated, row.dumped, row.unserved = x.generated[0], x.dumped[0], x.unserved[0]
    row.standby, row.stored_kwh = x.standby[0], x.stored_kwh[0]
    x.generated[0] = x.dumped[0] = 0.0


@inlined
def through_meters(x: Any, count: int, step: SharedStep, meter: Any, gross: bool) -> None:
    """Without netting, renewable energy that is used on site is both bought and sold.

    What is exported at a negative price, to cancel imports, is worth nothing and not less.
    """
    for d in range(count):
        used = x.renewable[d] - x.curtailed[d] - x.exported[d] if gross else 0.0
        paid = used if step.sell_price >= x.export_floor[d] else 0.0
        add_to_meter(meter, d, step, x.imported[d] + used, x.exported[d] + paid)
        x.bought[d] = x.imported[d] + used
        x.sold_on_site_kwh[d] += paid * step.hours
        meter.sold_value[d] += x.exported[d] * (step.hours * most(x.value_floor[d] - step.sell_price, 0.0))


@inlined
def note_peaks(x: Any, count: int, meter: Any, hours: float, clock: float, step_hours: float) -> None:
    """A peak is the mean of a whole step, though an outage may cut that into parts. This one begins at `clock`."""
    number = float(int((clock + hours / 2) / step_hours))
    for d in range(count):
        earlier = x.step_mean_kw[d] if x.step_number[d] == number else 0.0
        x.step_mean_kw[d], x.step_number[d] = earlier + x.bought[d] * (hours / step_hours), number
        meter.peak_kw[d] = most(meter.peak_kw[d], x.step_mean_kw[d])
