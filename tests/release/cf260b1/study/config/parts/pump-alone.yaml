# A variant of heat-pump-or-boiler: a ground-source pump that is large enough for the peaks. Its figures are examples.
model:
  plants:
    heat_pump: {capacity_kw: 12, full_load_hours: 1500, cop: 4.6, investment: 62000, subsidy: 21000}
    peak_boiler: null
