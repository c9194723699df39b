# A variant of heat-pump-or-boiler: a wood pellet boiler. Its figures are examples.
model:
  plants:
    heat_pump: null
    peak_boiler: null
    pellet_boiler:
      kind: boiler
      capacity_kw: 12
      full_load_hours: 1500
      efficiency: 88%
      calorific_value_mj_per_unit: 17.5  # a kilogram
      fuel_price_per_unit: {value: 1.3, growth_rate: 4%}
      investment: 22000
      subsidy: 7000
      equity_recovery_years: 10
      fixed_opex_rate: 2%
