"""The least bill of a site with a battery, as a linear or mixed-integer programme for SciPy's HiGHS."""

from dataclasses import dataclass
from math import inf

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

NAMES = ("charge", "discharge", "imported", "exported", "pv", "wind", "stored", "charging", "importing")


@dataclass
class Site:
    """Series have a value for each step. The defaults are those of a scenario's battery, but it may export."""

    load_kw: np.ndarray
    pv_kw: np.ndarray
    buy: np.ndarray
    sell: np.ndarray
    capacity_kwh: float
    power_kw: float
    wind_kw: np.ndarray | float = 0.0
    reserve_fraction: np.ndarray | float = 0.1
    initial_fraction: float = 0.1
    charge_efficiency: float = 0.95
    discharge_efficiency: float = 0.95
    inverter_kw: float = inf
    import_limit_kw: float = inf
    export_limit_kw: float = inf
    may_export: bool = True
    may_charge_from_grid: bool = True
    wear: float = 0.0
    step_hours: float = 1.0
    peaks: tuple = ()
    """For each month and demand charge, the price of a kW and which steps count."""


def least_cost(site, one_way=False):
    """A function that solves for the bill with wear, and gives None if the load cannot be met.

    With `one_way`, neither the battery nor the meter can run both ways in a step, which takes whole numbers.
    """
    steps, hours = len(site.load_kw), site.step_hours
    names, one = NAMES if one_way else NAMES[:-2], sparse.identity(steps, format="csr")

    def each(default, **values):
        return np.concatenate([np.broadcast_to(values.get(name, default), steps) for name in names]).astype(float)

    def rule(low, high, **factors):
        blocks = (factors.get(name, 0) for name in names)
        matrix = sparse.hstack([block if sparse.issparse(block) else one * block for block in blocks], format="csr")
        matrix.eliminate_zeros()
        return LinearConstraint(matrix, low, high)

    passed = np.minimum(site.pv_kw, site.inverter_kw)
    surplus = np.maximum(passed + site.wind_kw - site.load_kw, 0) + site.pv_kw - passed
    deficit = np.maximum(site.load_kw - passed - site.wind_kw, 0)
    start = np.append(site.initial_fraction * site.capacity_kwh, np.zeros(steps - 1))
    gain, loss = site.charge_efficiency * hours, hours / site.discharge_efficiency
    rules = [
        rule(site.load_kw, site.load_kw, pv=1, wind=1, discharge=1, imported=1, charge=-1, exported=-1),
        rule(start, start, stored=one - sparse.eye(steps, k=-1), charge=-gain, discharge=loss),
    ]
    if site.inverter_kw < inf:
        rules.append(rule(-site.inverter_kw, site.inverter_kw, pv=1, discharge=1, charge=-1))
    if one_way:
        most = site.power_kw + np.max(site.load_kw + site.pv_kw + site.wind_kw)
        rules += [
            rule(-inf, 0, charge=1, charging=-site.power_kw),
            rule(-inf, site.power_kw, discharge=1, charging=site.power_kw),
            rule(-inf, 0, imported=1, importing=-most),
            rule(-inf, most, exported=1, importing=most),
        ]
    highest = each(
        1,
        charge=np.minimum(site.power_kw, inf if site.may_charge_from_grid else surplus),
        discharge=np.minimum(site.power_kw, inf if site.may_export else deficit),
        imported=site.import_limit_kw,
        exported=site.export_limit_kw,
        pv=site.pv_kw,
        wind=site.wind_kw,
        stored=site.capacity_kwh,
    )
    bounds = Bounds(each(0, stored=site.reserve_fraction * site.capacity_kwh), highest)
    costs = each(0, imported=site.buy, exported=-site.sell, discharge=site.wear) * hours
    whole = each(0, charging=1, importing=1)
    if site.peaks:
        costs, rules, bounds, whole = _with_peaks(site, names, costs, rules, bounds, whole)
    return lambda: milp(costs, constraints=rules, bounds=bounds, integrality=whole, options={"mip_rel_gap": 1e-7}).fun


def _with_peaks(site, names, costs, rules, bounds, whole):
    """One more variable for each peak, which is no less than the import of its steps."""
    steps, count = len(site.load_kw), len(site.peaks)
    rules = [LinearConstraint(sparse.hstack([r.A, sparse.csr_matrix((steps, count))]), r.lb, r.ub) for r in rules]
    for number, (_, counted) in enumerate(site.peaks):
        imports = sparse.eye(steps, len(costs), names.index("imported") * steps, format="csr")[np.flatnonzero(counted)]
        peak = np.tile(-1.0 * (np.arange(count) == number), (imports.shape[0], 1))
        rules.append(LinearConstraint(sparse.hstack([imports, sparse.csr_matrix(peak)]), -inf, 0))
    bounds = Bounds(np.pad(bounds.lb, (0, count)), np.pad(bounds.ub, (0, count), constant_values=inf))
    return np.append(costs, [price for price, _ in site.peaks]), rules, bounds, np.pad(whole, (0, count))


def cost_on_a_grid(site, levels=181):
    """The least bill among schedules whose charge keeps to even levels, for hourly steps and no limit but the power.

    It takes prices in any order, where whole numbers would take HiGHS too long. The true optimum is a little lower.
    """
    charge = np.linspace(site.reserve_fraction, 1, levels) * site.capacity_kwh
    change = charge - charge[:, np.newaxis]
    taken = np.where(change > 0, change / site.charge_efficiency, change * site.discharge_efficiency)
    barred, onward = np.where(abs(taken) > site.power_kw, inf, 0), np.zeros(levels)
    for net, buy, sell in zip((site.load_kw - site.pv_kw)[::-1], site.buy[::-1], site.sell[::-1], strict=True):
        onward = ((net + taken) * np.where(net + taken > 0, buy, sell) + barred + onward).min(axis=1)
    return onward[0]
