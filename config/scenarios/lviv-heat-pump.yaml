# A heat pump with PV, against keeping a gas boiler. The costs of heating and the price of gas are assumptions.
extends:
  - ukraine/lviv-2026
  - ukraine-outlook
  - ukraine/green-tariff-pv-2026
  - ukraine/net-billing-2025
  - ukraine/pv-costs-2026
load:
  annual_kwh: 3600
heating:
  annual_kwh: 14000
  months: [10, 11, 12, 1, 2, 3, 4]
  source:
    kind: heat_pump
    capacity_kw: 8
    supply_temperature_degc: 40
    capex_fixed: {value: 5500, currency: USD}
    opex_rate: 1%
    life_years: 18
  replaces:
    kind: boiler
    existing: true
    pump_kw: 0.1
    fuel_price_per_unit: {value: 10, growth_rate: 12%} # a cubic metre, with delivery
    capex_fixed: {value: 1200, currency: USD}
    opex_rate: 4%
    life_years: 12
pv:
  dc_kw: 10
  tilt_deg: 35
  mounting: roof
  snow_loss_fraction: [25%, 20%, 5%, 0, 0, 0, 0, 0, 0, 0, 5%, 20%]
grid:
  co2_kg_per_kwh: 0.3
tariff:
  sell:
    net_billing:
      price_table: {growth_rate: 5%}
