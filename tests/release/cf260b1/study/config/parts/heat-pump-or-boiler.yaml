# A heat pump with a peak boiler, against a gas boiler alone. The method's paper has no example, so these are ours.
# A scenario adds each plant's full_load_hours and the pump's cop, or else weather and heating.
currency: PLN
start_year: 2026
years: 20
discount_rate: {2026: 7%, 2031: 5%}
model:
  kind: cumulative_cost
  plants:
    heat_pump:
      kind: heat_pump
      capacity_kw: 7
      auxiliary_kwh_per_year: 250
      electricity_price_per_kwh: {value: 0.8, growth_rate: 2%}
      investment: 42000
      subsidy: 14000
      loan: {amount: 15000, years: 6, interest_rate: 8%, commission_rate: 1%}
      equity_recovery_years: 10
      fixed_opex_rate: 1%
    peak_boiler:
      kind: boiler
      capacity_kw: 5
      efficiency: 92%
      calorific_value_mj_per_unit: 35  # a cubic metre of gas
      fuel_price_per_unit: {value: 3.4, growth_rate: 5%}
      investment: 6000
      equity_recovery_years: 10
      fixed_opex_rate: 2%
  reference_plants:
    boiler:
      kind: boiler
      capacity_kw: 12
      efficiency: 92%
      calorific_value_mj_per_unit: 35
      fuel_price_per_unit: {value: 3.4, growth_rate: 5%}
      investment: 13000
      equity_recovery_years: 10
      fixed_opex_rate: 2%
