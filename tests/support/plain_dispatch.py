"""Dispatch as a person would write it: one design, one step at a time, with branches. The kernel must match it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import chain
from math import inf


@dataclass
class Plant:
    pv_kw: tuple = ()
    pv_degradation_rate: float = 0
    wind_kw: float = 0
    wind_degradation_rate: float = 0
    inverter_kw: float = 0
    capacity_kwh: float = 0
    battery_kw: float = 0
    charge_efficiency: float = 1
    discharge_efficiency: float = 1
    fade_rate: float = 0
    battery_life_years: float = inf
    generator_kw: float = 0
    min_load_fraction: float = 0
    import_limit_kw: float = inf
    export_limit_kw: float = inf
    critical_load_fraction: float = 1
    pv_life_years: float = inf
    wind_life_years: float = inf
    standby_kw: float = 0


@dataclass
class Moment:
    """A stretch of time in which nothing changes."""

    hours: float
    month: int
    load_kw: float
    pv: tuple
    wind: float
    grid: str
    keep: float
    may_generate: bool
    may_export: bool


def run(plant, moments, years, initial_soc_fraction, dc_ac_ratios):
    """For each year, the totals by name, with `bought` and `sold` also by month."""
    stored, results = plant.capacity_kwh * initial_soc_fraction, []
    for year in range(years):
        capacity = plant.capacity_kwh * (1 - plant.fade_rate) ** (year % plant.battery_life_years)
        stored, totals = min(stored, capacity), defaultdict(float)
        kept = (1 - plant.pv_degradation_rate) ** (year % plant.pv_life_years)
        wind_kw = plant.wind_kw * (1 - plant.wind_degradation_rate) ** (year % plant.wind_life_years)
        for moment in moments:
            pv = pv_output(plant, moment, kept, dc_ac_ratios)
            flows = step(plant, moment, pv, wind_kw * moment.wind, stored, capacity)
            stored += gained_kwh(plant, flows, moment)
            for name, power in flows.items():
                totals[name] += power * moment.hours
            totals["lost"] += flows["discharge"] / plant.discharge_efficiency * moment.hours
            totals["running_hours"] += moment.hours * (flows["generated"] > 0)
            totals["bought", moment.month] += flows["imported"] * moment.hours
            totals["sold", moment.month] += flows["exported"] * moment.hours
        results.append(totals)
    return results


def autonomy(plant, moments, starts, initial_soc_fraction, dc_ac_ratios, floor):
    """The hours until the first darkness, up to 14 days, if the grid fails for good as each of these moments begins."""

    def flows_at(moment, stored):
        pv = pv_output(plant, moment, 1, dc_ac_ratios)
        return step(plant, moment, pv, plant.wind_kw * moment.wind, stored, plant.capacity_kwh)

    def carried(start):
        stored, hours = charges[start], 0.0
        for moment in chain(moments[start:], moments):
            if hours >= 14 * 24:
                break
            flows = flows_at(replace(moment, grid="down", keep=floor), stored)
            stored, hours = stored + gained_kwh(plant, flows, moment), hours + moment.hours
            if flows["dark"]:
                return hours - flows["dark"] * moment.hours
        return 14 * 24

    charges = [plant.capacity_kwh * initial_soc_fraction]
    for moment in moments[: max(starts)]:
        charges.append(charges[-1] + gained_kwh(plant, flows_at(moment, charges[-1]), moment))
    return [carried(start) for start in starts]


def pv_output(plant, moment, kept, dc_ac_ratios):
    faces = zip(plant.pv_kw, moment.pv, dc_ac_ratios, strict=True)
    return sum(kw * inverted(dc * kept, 1 / ratio) for kw, dc, ratio in faces if dc)


def gained_kwh(plant, flows, moment):
    return (flows["charge"] * plant.charge_efficiency - flows["discharge"] / plant.discharge_efficiency) * moment.hours


def inverted(dc, rating, efficiency=0.96):
    """The inverter of PVWatts 5, as its manual writes it."""
    load = dc / (rating / efficiency)
    return max(0.0, min(rating, dc * efficiency / 0.9637 * (-0.0162 * load - 0.0059 / load + 0.9858)))


def step(plant, moment, pv, wind, stored, capacity):
    flows = dict.fromkeys(("charge", "discharge", "imported", "exported", "curtailed", "generated", "unserved"), 0.0)
    load = moment.load_kw
    if moment.grid == "down":
        load *= plant.critical_load_fraction
        if plant.capacity_kwh == 0 or plant.battery_kw == 0:
            flows["curtailed"], pv, wind = pv + wind, 0.0, 0.0
    inverter = plant.inverter_kw or inf
    room = min(plant.battery_kw, (capacity - stored) / plant.charge_efficiency / moment.hours)

    def charge(offered, through_inverter):
        nonlocal room, intake
        taken = max(0.0, min(offered, room, intake if through_inverter else inf))
        room, intake = room - taken, intake - taken * through_inverter
        flows["charge"] += taken
        return taken

    passed = min(pv, inverter)
    intake = inverter + passed
    flows["curtailed"] += pv - passed - charge(pv - passed, through_inverter=False)
    net = passed + wind - load - plant.standby_kw
    if net > 0:
        net -= charge(net, through_inverter=True)
        if moment.grid == "up" and moment.may_export:
            flows["exported"] = min(net, plant.export_limit_kw)
        flows["curtailed"] += net - flows["exported"]
    else:
        spare = max(0.0, stored - moment.keep * capacity) * plant.discharge_efficiency / moment.hours
        flows["discharge"] = min(-net, spare, plant.battery_kw, inverter - passed)
        if moment.grid == "up":
            flows["imported"] = min(-net - flows["discharge"], plant.import_limit_kw)
        flows["unserved"] = -net - flows["discharge"] - flows["imported"]
    if moment.grid == "up":
        lacking = (moment.keep * capacity - stored) / plant.charge_efficiency / moment.hours - flows["charge"]
        flows["imported"] += charge(min(lacking, plant.import_limit_kw - flows["imported"]), through_inverter=True)
    if flows["unserved"] > 1e-9 and load > 1e-9 and moment.may_generate and plant.generator_kw:
        least = plant.generator_kw * plant.min_load_fraction
        left = flows["generated"] = min(plant.generator_kw, max(least, flows["unserved"]))
        for name in ("unserved", "discharge", "charge", "imported"):
            taken = charge(left, through_inverter=True) if name == "charge" else min(left, flows[name])
            flows[name] -= 0 if name == "charge" else taken
            left -= taken
    return flows | shortage(flows, load, min(plant.battery_kw, inverter - passed))


def shortage(flows, load, battery_kw):
    """The load's own part of what is lacking, and the share of the moment that is dark.

    The battery first gives all that it can, and then, once it is empty, nothing.
    """
    if flows["unserved"] <= 1e-9:
        return {"unserved": 0.0, "dark": 0.0}
    asked = flows["discharge"] + flows["unserved"]
    given = min(asked, battery_kw)
    until_empty = min(flows["discharge"] / given, 1.0) if flows["discharge"] > 1e-9 else 0.0
    phases = [(until_empty, min(asked - given, load)), (1 - until_empty, min(asked, load))]
    return {
        "unserved": sum(share * lacking for share, lacking in phases),
        "dark": sum(share for share, lacking in phases if lacking > 1e-9),
    }
