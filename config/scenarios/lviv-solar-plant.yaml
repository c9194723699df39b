# A 10 MW solar plant near Lviv, whose battery moves noon's output to the evening. It sells on the day-ahead market,
# and its debt is sized on cover. The costs, the loan's terms, the growth of prices and the ranges are assumptions.
extends:
  - ukraine/lviv-2026
  - ukraine/day-ahead-sales-2025
  - ukraine/firm-tax-2026
  - ukraine/solar-as-structure-2018
currency: EUR
start_year: 2027
years: 20
discount_rate: 10%
exchange_rates:
  UAH: 0.02024
pv:
  dc_kw: 10000
  tilt_deg: 30
  snow_loss_fraction: [25%, 20%, 5%, 0, 0, 0, 0, 0, 0, 0, 5%, 20%]
  degradation_rate: 0.5%
  capex_fixed: 400000 # the connection
  capex_per_kw: 450
  opex_fixed: 40000
  opex_per_kw: 7
battery:
  capacity_kwh: 15000
  power_kw: 5000
  strategy: day_ahead
  may_export: true
  may_charge_from_grid: false
  wear_cost_per_kwh: 0.01
  fade_rate: 2%
  life_years: 15
  capex_per_kwh: {value: 170, growth_rate: -3%}
  opex_rate: 1.5%
grid:
  export_limit_kw: 8000
  curtailment_fraction: 3%
tariff:
  sell:
    market:
      price_table: {growth_rate: 2%}
model:
  inflation_rate: 2%
  construction_years: 1
  salvage: true
  loan: {dscr: 1.4, years: 10, interest_rate: 8%, fraction: 70%, fee_fraction: 1.5%}
risk:
  draws: 128
  vary:
    tariff.sell.market.price_table.scale: {lognormal: [1, 0.2]}
    tariff.sell.market.price_table.growth_rate: {uniform: [0, 4%]}
    grid.curtailment_fraction: {triangular: [0, 3%, 15%]}
