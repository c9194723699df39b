# A house without a grid at Sand Point, Alaska, against paying for a line. Its load and all costs are assumptions.
currency: USD
start_year: 2026
years: 20
discount_rate: 6%
weather: {pvlib: 703165TY.csv}
load:
  annual_kwh: 5500
pv:
  dc_kw: 4
  tilt_deg: 50
  degradation_rate: 0.5%
  capex_per_kw: 2000
  opex_rate: 1%
wind:
  turbine: Skystream3.7_2.1kW_3.7
  hub_height_m: 18
  capex_per_kw: 8000
  opex_rate: 2%
inverter:
  rated_kw: 5
  standby_kw: 0.03
  capex_per_kw: 500
  life_years: 12
battery:
  capacity_kwh: 15
  fade_rate: 2%
  capex_per_kwh: 450
  life_years: 15
  life_cycles: 6000
generator:
  rated_kw: 3
  hours: {from: "06:00", to: "23:00"}
  fuel_price_per_l: {value: 1.6, growth_rate: 3%}
  co2_kg_per_l: 2.7
  capex_per_kw: 700
  life_hours: 6000
grid:
  connected: false
  connection_cost: 25000
  unserved_cost_per_kwh: 2
tariff:
  buy:
    price_per_kwh: {value: 0.45, growth_rate: 3%}
model:
  kind: prosumer
  inflation_rate: 3%
  salvage: true
