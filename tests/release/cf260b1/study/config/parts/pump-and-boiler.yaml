# A variant of heat-pump-or-boiler: the heat pump carries most of the demand, and the gas boiler the peaks.
model:
  plants:
    heat_pump: {full_load_hours: 2400, cop: 3.4}
    peak_boiler: {full_load_hours: 240}
