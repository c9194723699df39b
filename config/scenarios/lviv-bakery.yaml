# A bakery in Lviv that buys at day-ahead prices, with PV, a battery that trades and a diesel generator for outages.
# Its load, its costs and the growth of prices are assumptions. All amounts are without VAT, which it recovers.
extends:
  - ukraine/lviv-2026
  - ukraine/firm-price-class-2-2026
  - ukraine/day-ahead-sales-2025
  - ukraine/firm-tax-2026
  - ukraine/energy-loan-firm-2026
  - ukraine/energy-loan-three-years-2026
  - ukraine/outages-lviv-winter-2026
currency: UAH
start_year: 2026
years: 15
discount_rate: 18%
exchange_rates:
  USD: {value: 42, growth_rate: 5%}
load:
  annual_kwh: 260000
  measured_under_outages: false
  # The ovens run from three in the morning until after noon, and the cold rooms all day.
  daily_shape: [14, 14, 22, 48, 56, 56, 52, 50, 48, 46, 44, 42, 38, 30, 24, 22, 22, 22, 20, 18, 16, 14, 14, 14]
pv:
  dc_kw: 80
  tilt_deg: 15
  mounting: roof
  snow_loss_fraction: [25%, 20%, 5%, 0, 0, 0, 0, 0, 0, 0, 5%, 20%]
  degradation_rate: 0.5%
  capex_per_kw: {value: 380, currency: USD}
  opex_per_kw: 200
inverter:
  rated_kw: 60
  standby_kw: 0.15
  capex_per_kw: {value: 120, currency: USD}
  life_years: 12
battery:
  capacity_kwh: 100
  strategy: day_ahead
  may_export: true
  wear_cost_per_kwh: 1
  reserve_fraction: [30%, 30%, 30%, 10%, 10%, 10%, 10%, 10%, 10%, 10%, 30%, 30%]
  fade_rate: 2%
  life_years: 15
  life_cycles: 8000
  capex_per_kwh: {value: 220, currency: USD}
generator:
  rated_kw: 60
  fuel_price_per_l: {value: 50, growth_rate: 7%}
  co2_kg_per_l: 2.7
  life_hours: 10000
  capex_per_kw: {value: 200, currency: USD}
  opex_fixed: 15000
grid:
  export_limit_kw: 50
  outages:
    random: {until_year: 2030}
  # What a lost batch is worth. It is not money, and it is not taxed.
  unserved_cost_per_kwh: 100
tariff:
  buy:
    price_table: {growth_rate: 7%}
    network_price_per_kwh: {value: 3.67046, growth_rate: 7%}
  sell:
    market:
      price_table: {growth_rate: 7%}
model:
  inflation_rate: 7%
  tax:
    losses: offset # the bakery has other profit
    vat_recovered: true
  loan: {fraction: 40%}
