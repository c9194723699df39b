# A household turbine under Ukraine's feed-in tariff, with the study's figures at 2018 prices.
currency: USD
start_year: 2018
years: 20
discount_rate: 5%
model:
  kind: small_wind
  rated_kw: 30
  max_kw: 30
  consumption_kwh_per_year: 1000
  full_load_hours: 2000
  retail_price_per_kwh: 0.06
  feed_in_price_per_kwh: 0.13
  opex_per_kwh: 0.004
  generator_cost: {coefficient: 2100, exponent: 1}
  inverter_cost: {coefficient: 150, exponent: 0.3}
  battery_cost_per_kwh: 200
  storage_days: 5
  storage_life_years: 10
