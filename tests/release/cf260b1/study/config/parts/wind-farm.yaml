# The paper's farm of fifty 2 MW turbines, whose profit tax buys more turbines for ten years.
currency: EUR
start_year: 2012
years: 25
discount_rate: 7%
model:
  kind: wind_farm
  turbines: 50
  turbine_kw: 2000
  capex_per_kw: 1250
  fixed_capex_fraction: 10%
  capacity_factor: 35%
  price_per_kwh: 0.113
  opex_rate: 1.5%
  depreciation_rate: 12.4%
  tax_rate: {2012: 21%, 2013: 19%, 2014: 16%}
  relief_years: 10
  equity_fraction: 30%
  loan_years: 20
  interest_rate: 7%
