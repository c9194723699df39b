# 18,000 kWh of heat a year, from stated hours and a seasonal COP.
extends: heat-pump-or-boiler
model:
  plants:
    heat_pump: {full_load_hours: 2400, cop: 3.4}
    peak_boiler: {full_load_hours: 240}
  reference_plants:
    boiler: {full_load_hours: 1500}
