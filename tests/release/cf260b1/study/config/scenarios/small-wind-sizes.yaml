# The turbine's NPV against its size, for three households.
extends: small-wind
sweep:
  model.rated_kw: {from: 3, to: 30, step: 3}
  model.consumption_kwh_per_year: [1000, 2000, 5000]
