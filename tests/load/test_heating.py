import numpy as np
import pytest
from pydantic import ValidationError

from support.handmade_weather import UTC_2023, weather
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.load import stage
from wattworth.load.heating_settings import CopSettings, HeatingSettings, cop_at
from wattworth.load.settings import LoadSettings, load_request

HOUSE = {"heat_loss_w_per_k": 200, "base_temperature_degc": 15}


def heated(air_degc, timeline=UTC_2023, load=None, **keys):
    request = load_request(load, HeatingSettings(**keys), None)
    return stage.compute(request, weather(timeline, temperature_degc=air_degc))


def test_demand_follows_the_degrees_below_the_base():
    columns = heated([-5, 10, 15, 30], **HOUSE).columns
    assert columns["heat_kw"][:4] == pytest.approx([4, 1, 0, 0])
    assert not columns["load_kw"].any()


def test_a_yearly_need_is_the_mean_of_the_years_so_a_cold_one_needs_more():
    timeline = Timeline("UTC", 2022, 2, 30)
    air = np.repeat([5.5, -14.5], len(timeline) // 2)
    heat = heated(air, timeline, annual_kwh=12_000).columns["heat_kw"]
    assert [timeline.total(heat, year) for year in (0, 1)] == pytest.approx([6000, 18_000])


def test_heating_is_off_outside_its_months():
    heat = heated(5, months=[1, 12], **HOUSE).columns["heat_kw"]
    assert UTC_2023.monthly_totals(heat) == pytest.approx([1488] + [0] * 10 + [1488])


def test_a_need_in_weather_that_is_never_cold_is_refused():
    with pytest.raises(InputError, match=r"never below 15\.5"):
        heated(25, annual_kwh=5000)


def test_a_heat_pump_adds_to_the_load_and_the_boiler_that_it_replaces_does_not():
    boiler = {"kind": "boiler", "efficiency": 0.8}
    columns = heated(-5, load=LoadSettings(constant_kw=1), source="heat_pump", replaces=boiler, **HOUSE).columns
    cop = 2.335  # 6.81 − 0.121 × 50 + 0.00063 × 50²
    assert {name: values[0] for name, values in columns.items()} == pytest.approx(
        {
            "load_kw": 1 + 4 / cop,
            "heat_kw": 4,
            "cop": cop,
            "heating_kw": 4 / cop,
            "heating_fuel_kwh": 0,
            "baseline_heating_kw": 0,
            "baseline_heating_fuel_kwh": 5,
        }
    )


def test_resistance_heaters_make_up_what_the_source_cannot_give():
    pump = {"kind": "heat_pump", "capacity_kw": 3, "min_air_degc": -15}
    result = heated([-5, -20], source=pump, replaces={"kind": "boiler", "capacity_kw": 3.6}, **HOUSE)
    assert result.columns["heating_kw"][:2] == pytest.approx([3 / 2.335 + 1, 7])
    assert result.columns["baseline_heating_kw"][:2] == pytest.approx([0.4, 3.4])
    assert result.columns["baseline_heating_fuel_kwh"][:2] == pytest.approx([4, 4])
    assert "73% of the heat, which heating.source cannot" in str(result.notes[0])


def test_a_resistance_heater_takes_what_it_gives():
    assert heated(-5, source="resistance", **HOUSE).columns["load_kw"][0] == 4


def test_the_cop_meets_the_data_sheet_and_keeps_falling_beyond_it():
    assert cop_at(CopSettings(rated_cop=4.8, supply_temperature_degc=35), np.array([7.0])) == pytest.approx([4.8])
    sheet = CopSettings(cop_points=[{"air_degc": 7, "cop": 4}, {"air_degc": -5, "cop": 2.8}])
    assert cop_at(sheet, np.array([7.0, 1, -5, -15])) == pytest.approx([4, 3.4, 2.8, 2.8 * 1.818 / 2.335])


def test_the_cop_never_rises_with_cold_nor_falls_below_one():
    cop = cop_at(CopSettings(supply_temperature_degc=75, rated_cop=3), np.arange(30.0, -60, -1))
    assert (np.diff(cop) <= 0).all()
    assert cop[-1] == 1


def test_money_stays_out_of_the_request():
    priced = {"kind": "boiler", "capex_fixed": 900, "fuel_price_per_unit": 8, "calorific_value_mj_per_unit": 18}
    costly, bare = (HeatingSettings(source=source, **HOUSE) for source in (priced, "boiler"))
    assert costly.request().dump() == bare.request().dump()
    assert costly.source.fuel_units_per_kwh == pytest.approx(0.2)
    assert HeatingSettings.model_validate(costly.dump()) == costly


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"source": "boiler"}, "Give heat_loss_w_per_k or annual_kwh"),
        (HOUSE | {"annual_kwh": 1}, "cannot be given together"),
        (HOUSE | {"source": "heatpump"}, "Did you mean heat_pump"),
        (HOUSE | {"replaces": "boiler"}, "source is missing"),
        (HOUSE | {"source": {"kind": "boiler", "rated_cop": 4}}, "only for a heat_pump"),
        (HOUSE | {"source": {"kind": "resistance", "fuel_price_per_unit": 4}}, "only for a boiler"),
        (HOUSE | {"source": {"kind": "heat_pump", "capex_per_kw": 4}}, "Give capacity_kw"),
        (HOUSE | {"source": {"kind": "heat_pump", "cop_points": [{"air_degc": 2, "cop": 3}] * 2}}, "twice"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(ValidationError, match=words):
        HeatingSettings(**keys)
