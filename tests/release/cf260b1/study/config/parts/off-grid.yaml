# The smallest design of Kurbatova, Sotnyk and Perederii (2024): 1 kW of wind, 4 kW of PV and two days of storage.
currency: UAH
start_year: 2024
years: 25
discount_rate: 11%
model:
  kind: off_grid_hybrid
  capex: 401346
  generation_kwh_per_year: 6957
  consumption_kwh_per_year: 2400
  retail_price_per_kwh: 4.32
  opex_rate: 2%
  decommissioning_fraction: 5%
