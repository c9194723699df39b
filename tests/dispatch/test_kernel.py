from dataclasses import asdict, replace
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import plain_dispatch
from support.plain_dispatch import Moment, Plant
from support.prosumer_cases import KYIV_2023, rough_series
from wattworth.core.calendar.clock import Window
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.metering import Export
from wattworth.dispatch.interface import Conditions
from wattworth.dispatch.self_consumption import simulation
from wattworth.dispatch.self_consumption.simulation import first_year_flows
from wattworth.equipment.battery import BatterySettings
from wattworth.equipment.grid import GridSettings

LOAD, PV, WIND = rough_series(KYIV_2023)
PRICE = np.where(KYIV_2023.hour == 13, -1.0, 2.0)
RESERVES = (0.7, 0.7, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.3, 0.5, 1.0)
ON_GRID = Conditions(
    KYIV_2023,
    3,
    LOAD,
    PV,
    WIND,
    battery=BatterySettings(
        capacity_kwh=1, reserve_fraction=RESERVES, charge_in_cheap_hours=True, cheap_hours_target_fraction=0.6
    ),
    generator_hours=Window.model_validate({"from": "06:00", "to": "20:00"}),
    connected=True,
    outages=GridSettings.model_validate({"outages": {"daily": {"from": "14:30", "to": "22:00"}}}).outages,
    cheap=KYIV_2023.hour < 5,
    exports=[Export(PRICE)] * 3,
)
OFF_GRID = replace(ON_GRID, connected=False)
WHOLE = Plant((3, 4), 0.02, 1, 0.03, 2.5, 6, 2, 0.93, 0.9, 0.1, 2, 1.5, 0.6, 0.9, 1.2, 0.7)
PLANTS = {
    "everything": WHOLE,
    "no limits": replace(WHOLE, inverter_kw=0, import_limit_kw=inf, export_limit_kw=inf, pv_life_years=2),
    "inverter only": replace(WHOLE, generator_kw=0, import_limit_kw=inf, wind_kw=9, battery_kw=6),
    "no battery": replace(WHOLE, capacity_kwh=0, wind_life_years=2),
}


def designs_of(*plants):
    columns = {name: np.array([asdict(plant)[name] for plant in plants], dtype=float).T for name in asdict(WHOLE)}
    return Designs(**columns, export_floor=np.zeros((1, 1)))


def moments(connected):
    rows = zip(KYIV_2023.hour.tolist(), KYIV_2023.month.tolist(), LOAD.tolist(), WIND.tolist(), strict=True)
    for index, (hour, month, load, wind) in enumerate(rows):
        parts = [(0.5, "up"), (0.5, "down")] if hour == 14 else [(1, "down" if 14 < hour < 22 else "up")]
        for hours, grid in parts if connected else [(1, "absent")]:
            keep = max(RESERVES[month - 1], 0.6 * (hour < 5)) if grid == "up" else 0.1
            pv = (float(PV[0][index]), float(PV[1][index]))
            yield Moment(hours, month, load, pv, wind, grid, keep, 6 <= hour < 20, hour != 13)


@pytest.mark.parametrize("name", PLANTS)
@pytest.mark.parametrize("conditions", [ON_GRID, OFF_GRID], ids=["on the grid", "off it"])
def test_the_kernel_matches_plain_python(name, conditions):
    plant = PLANTS[name]
    expected = plain_dispatch.run(plant, list(moments(conditions.connected)), 3, 0.7 if conditions.connected else 1)
    found = dispatch(conditions, designs_of(plant))

    def close(values):
        return pytest.approx(values, rel=1e-9, abs=1e-7)

    for year, totals in enumerate(expected):
        assert found.yearly["unserved_kwh"][year, 0] == close(totals["unserved"])
        assert found.yearly["generator_kwh"][year, 0] == close(totals["generated"])
        assert found.yearly["running_hours"][year, 0] == close(totals["running_hours"])
        assert found.yearly["cycles"][year, 0] * plant.capacity_kwh == close(totals["lost"])
        for side in ("bought", "sold"):
            assert found.metered[f"{side}_kwh"][:, year, 0] == close([totals[side, month] for month in range(1, 13)])
    for flow in ("imported", "exported", "curtailed"):
        assert found.first_year[f"{flow}_kwh"][0] == close(expected[0][flow])


def sizes(most):
    return st.just(0.0) | st.floats(0.01, most)


plants = st.builds(
    Plant,
    pv_kw=st.tuples(sizes(10), sizes(10)),
    wind_kw=sizes(8),
    inverter_kw=sizes(6),
    capacity_kwh=sizes(30),
    battery_kw=sizes(8),
    charge_efficiency=st.floats(0.5, 1),
    discharge_efficiency=st.floats(0.5, 1),
    generator_kw=sizes(6),
    min_load_fraction=st.floats(0, 1),
    import_limit_kw=st.just(inf) | sizes(3),
    export_limit_kw=st.just(inf) | sizes(3),
    critical_load_fraction=st.floats(0, 1),
)


@given(plants, st.sampled_from([ON_GRID, OFF_GRID]))
def test_energy_balances_in_every_step_and_in_the_battery(plant, conditions):
    f = first_year_flows(conditions, designs_of(plant))
    renewable = plant.pv_kw[0] * PV[0] + plant.pv_kw[1] * PV[1] + plant.wind_kw * WIND
    supply = renewable + f.imported + f.discharge + f.generated + f.unserved
    np.testing.assert_allclose(supply, f.wanted + f.charge + f.exported + f.curtailed + f.dumped, atol=1e-9)
    gained = np.diff(f.stored_kwh, prepend=plant.capacity_kwh * conditions.initial_soc_fraction)
    expected = f.charge * plant.charge_efficiency - f.discharge / plant.discharge_efficiency
    np.testing.assert_allclose(gained, expected, atol=1e-9)


@given(plants, st.sampled_from([ON_GRID, OFF_GRID]))
def test_no_limit_is_passed(plant, conditions):
    f, slack = first_year_flows(conditions, designs_of(plant)), 1e-9
    assert min(values.min() for values in vars(f).values()) >= -slack
    assert 0.1 * plant.capacity_kwh - slack <= f.stored_kwh.min() <= f.stored_kwh.max() <= plant.capacity_kwh
    assert (f.charge + f.discharge).max() <= plant.battery_kw + slack
    assert f.generated.max() <= plant.generator_kw + slack
    assert not f.generated[(KYIV_2023.hour < 6) | (KYIV_2023.hour >= 20)].any()
    grid_up = (1 - f.outage_fraction) * conditions.connected
    assert (f.imported <= min(plant.import_limit_kw, 1e3) * grid_up + slack).all()
    assert (f.exported <= min(plant.export_limit_kw, 1e3) * grid_up * (PRICE >= 0) + slack).all()
    from_inverter = f.wanted - f.unserved + f.exported + f.dumped - f.imported - f.generated - plant.wind_kw * WIND
    assert from_inverter.max() <= (plant.inverter_kw or inf) + slack


def arrays(operation, design):
    return [values[..., design] for group in vars(operation).values() for values in group.values()]


def test_a_design_gets_the_same_bits_alone_as_in_any_block():
    random = np.random.default_rng(2)
    many = [replace(plant, capacity_kwh=random.uniform(0, 9)) for plant in [*PLANTS.values()] * 35]
    together = dispatch(ON_GRID, designs_of(*many))
    for design in (0, 1, 2, 63, 127, 128, 137, 139):
        np.testing.assert_equal(arrays(together, design), arrays(dispatch(ON_GRID, designs_of(many[design])), 0))


@pytest.mark.parametrize("plant", [WHOLE, PLANTS["no battery"]], ids=["battery", "no battery"])
def test_each_design_replays_its_own_sequence_of_weather_years(plant):
    timeline = Timeline("Europe/Kyiv", 2023, 2)
    conditions = replace(OFF_GRID, **dict(zip(("load_kw", "pv", "wind"), rough_series(timeline), strict=True)))
    conditions = replace(conditions, timeline=timeline, cheap=None, exports=())
    sequences = np.array([[0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0]]).T
    together = dispatch(conditions, replace(designs_of(plant), weather_years=sequences))
    for draw in range(5):
        alone = dispatch(conditions, replace(designs_of(plant), weather_years=sequences[:, [draw]]))
        np.testing.assert_equal(arrays(together, draw), arrays(alone, 0))
        loads = [timeline.total(conditions.load_kw, year) for year in sequences[:, draw]]
        assert together.yearly["wanted_kwh"][:, draw] == pytest.approx(loads)
    np.testing.assert_equal(arrays(together, 0), arrays(dispatch(conditions, designs_of(plant)), 0))


def test_batches_cover_every_design_once_and_run_repeated_ones_once(monkeypatch):
    simulate, counts = simulation._simulate, []
    monkeypatch.setattr(simulation, "BATCH", 2)
    monkeypatch.setattr(
        simulation, "_simulate", lambda c, designs: counts.append(designs.count) or simulate(c, designs)
    )
    capacities = [5, 1, 5, 3, 1, 3, 5]
    designs = designs_of(*(replace(WHOLE, capacity_kwh=capacity) for capacity in capacities))
    found = np.zeros(7)
    for chosen, operation in dispatch_in_batches(ON_GRID, designs, 7):
        found[chosen] += operation.first_year["imported_kwh"]
    assert counts == [2, 1]
    np.testing.assert_array_equal(found, simulate(ON_GRID, designs).first_year["imported_kwh"])


def test_a_series_with_a_row_for_each_year_repeats_its_last():
    conditions = Conditions(KYIV_2023, 3, np.array([LOAD, 2 * LOAD]), connected=True)
    bought = dispatch(conditions, Designs()).metered["bought_kwh"].sum(axis=0)[:, 0]
    assert bought == pytest.approx(LOAD.sum() * np.array([1, 2, 2]))
