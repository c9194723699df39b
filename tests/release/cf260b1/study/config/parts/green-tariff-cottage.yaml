# The cottage of Shchur, Halaiko and Dzoba (2021): six strings of fifteen 345 W panels under the green tariff.
# A scenario adds weather, start_year and the outlook for model.green_price_per_kwh.
extends: cottage-load
currency: USD
years: 25
discount_rate: 16%
exchange_rates: {UAH: 0.0357143, EUR: 1.214286}  # 28 UAH per dollar and 34 per euro
pv:
  method: cloud_fraction
  dc_kw: 31.05
  tilt_deg: 35
  azimuth_deg: 180
  temperature_coefficient: -0.005
model:
  kind: green_tariff_pv
  balance: average_day
  module_price_per_kw: {file: data/green_tariff_prices.csv, column: module_usd_per_kw}
  installed_cost_factor: 1.5
  maintenance_fraction: 1%
  inflation_rate: 10%
  annuity_years: 20
  # The paper's own factor. Without this line, the rates above give 12.65.
  present_worth_factor: 6.75
  retail_price_per_kwh: {file: data/green_tariff_prices.csv, column: retail_uah_per_kwh, currency: UAH}
  outlooks:
    pessimistic: {file: data/green_tariff_prices.csv, column: green_pessimistic_eur_per_kwh, currency: EUR}
    optimistic: {file: data/green_tariff_prices.csv, column: green_optimistic_eur_per_kwh, currency: EUR}
