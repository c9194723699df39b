"""The designs' equipment and totals, in the memory on which the kernel works."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wattworth.core.arrays import Floats, Ints, as_slice
from wattworth.core.metering import READINGS
from wattworth.dispatch.interface import LONGEST_AUTONOMY_HOURS, Conditions
from wattworth.dispatch.kernels import lanes, years
from wattworth.dispatch.period import Period
from wattworth.generation.pv.inverter_curve import InverterCurve

_CACHE_LINE = 64
NO_TRACE = np.empty(0, dtype=lanes.TRACE)


class Lane(NamedTuple):
    """The memory of a design that is run alone."""

    lanes: NDArray[Any]
    meters: NDArray[Any]
    curves: Floats
    sizes: Floats


class Workspace:
    """A table with a row for each of the kernel's quantities and a column for each design."""

    def __init__(self, conditions: Conditions, floors: tuple[Floats, Floats]) -> None:
        count, pv = conditions.count, conditions.system.pv
        faces = len(pv.output)
        self._table = np.zeros((len(lanes.KEPT), count))
        self.rows = dict(zip(lanes.KEPT, self._table, strict=True))
        for name, values in _when_new(conditions, floors).items():
            self.rows[name][:] = values
        self._pv_kw = np.broadcast_to(pv.size_kw, (faces, count))
        self._curves = np.array(pv.curves, dtype=np.float64).reshape(faces, len(InverterCurve._fields))
        self._work = _aligned(len(lanes.ROWS), lanes.ROW)
        self._sizes = _aligned(faces, lanes.ROW)
        prices = conditions.prices
        self._meters = _aligned(12 * (prices.register_count if prices else 1), len(lanes.METERED), lanes.ROW)
        self.peak_hours = conditions.timeline.step_hours if prices and prices.demand else 0.0
        self.metered_shape = len(lanes.METERED if prices and prices.registers else READINGS), len(self._meters)
        """What is read off the meters: so many of `METERED`, in so many registers."""
        self._records = self._work.ravel().view(lanes.LANES), self._meters.ravel().view(lanes.METER)
        self._last_run: object = None

    def run(self, period: Period, chosen: Ints, metered: Floats, audit: bool, trace: NDArray[Any]) -> None:
        """Take these designs through a year. Totals replace those in `rows`, and meters go to `metered`."""
        given = len(lanes.GIVEN)
        for first in range(0, len(chosen), lanes.BLOCK):
            block = chosen[first : first + lanes.BLOCK]
            count, columns = len(block), as_slice(block)
            inputs, sizes = self._table[:given, columns], self._pv_kw[:, columns]
            # Without ageing, a year often starts just as the last one did, and then its results still stand.
            this_run = (period, inputs.tobytes(), sizes.tobytes())
            if audit or this_run != self._last_run:
                self._last_run = this_run
                arguments = self._loaded(period, inputs, sizes)
                years.run_year(*arguments, self._records[1], trace, audit, period.gross, self.peak_hours)
            self._table[:, columns] = self._work[: len(lanes.KEPT), :count]
            metered[..., columns] = self._meters[:, : len(metered), :count].swapaxes(0, 1)

    def one_by_one(self, chosen: Ints, metered: Floats) -> Iterator[tuple[int, Lane]]:
        """Put each of these designs into the first lane, and afterwards keep its totals and meters as `run` does."""
        given, kept, lane = len(lanes.GIVEN), len(lanes.KEPT), Lane(*self._records, self._curves, self._sizes)
        work, meters, sizes, self._last_run = self._work[:, 0], self._meters[..., 0].T, self._sizes[:, 0], None
        for design in chosen.tolist():
            work[:given], sizes[:] = self._table[:given, design], self._pv_kw[:, design]
            work[given:] = meters[:] = 0
            yield design, lane
            self._table[:, design], metered[..., design] = work[:kept], meters[: len(metered)]

    def autonomy_hours(self, outage: Period, stored_kwh: Floats) -> Floats:
        """How long the only design is carried from the start of each step, with that charge, in a year-long outage."""
        clock, cuts = outage.clock, np.zeros(len(stored_kwh), dtype=lanes.CUT)
        cuts["part"], cuts["stored_kwh"] = np.flatnonzero(np.diff(outage.step, prepend=-1)), stored_kwh
        begins = clock[cuts["part"]]
        cuts["last_part"] = np.searchsorted(clock, begins + LONGEST_AUTONOMY_HOURS)
        course = np.full(cuts["last_part"][-1] + 1, np.nan, dtype=lanes.COURSE)
        years.run_outages(*self._loaded(outage, self._table[: len(lanes.GIVEN)], self._pv_kw), clock, cuts, course)
        return np.asarray(np.clip(cuts["fails_at"] - begins, 0, LONGEST_AUTONOMY_HOURS))

    def _loaded(self, period: Period, inputs: Floats, sizes: Floats) -> tuple[Any, int, Any, Any, Any, Any]:
        """Put a block of designs into the lanes, and give the arguments with which each loop of the kernel begins."""
        given, count = inputs.shape
        self._work[:given, :count], self._sizes[:, :count] = inputs, sizes
        self._work[given:, :count] = self._meters[..., :count] = 0
        return self._records[0], count, period.parts, period.pv, self._curves, self._sizes


def _when_new(conditions: Conditions, floors: tuple[Floats, Floats]) -> dict[str, NDArray[Any]]:
    system = conditions.system
    battery, generator = system.battery, system.generator
    return {
        "pv_kept": np.ones(1),
        "wind_kw": system.wind.total_kw,
        "inverter_kw": np.where(system.inverter.rated_kw > 0, system.inverter.rated_kw, np.inf),
        "standby_kw": system.inverter.standby_kw,
        "capacity_kwh": battery.capacity_kwh,
        "battery_kw": battery.power_kw,
        "charge_efficiency": battery.charge_efficiency,
        "taken_per_stored": 1 / battery.charge_efficiency,
        "discharge_efficiency": battery.discharge_efficiency,
        "lost_per_delivered": 1 / battery.discharge_efficiency,
        "runs_in_outage": (battery.capacity_kwh > 0) & (battery.power_kw > 0),
        "critical_fraction": system.grid.critical_load_fraction,
        "import_limit_kw": system.grid.import_limit_kw,
        "export_limit_kw": system.grid.export_limit_kw,
        "export_floor": floors[0][0],
        "value_floor": floors[1][0],
        "generator_kw": generator.rated_kw,
        "generator_min_kw": generator.rated_kw * generator.min_load_fraction,
        "runs_with_pv": np.array([generator.runs_with_pv]),
        "curtailment_fraction": system.grid.curtailment_fraction,
        "stored_kwh": battery.initial_kwh(connected=conditions.prices is not None),
    }


def _aligned(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + _CACHE_LINE // 8)
    skipped = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[skipped : skipped + size].reshape(shape)
