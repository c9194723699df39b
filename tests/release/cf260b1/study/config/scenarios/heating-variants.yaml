# Three ways to supply 18,000 kWh of heat a year. Each curve is the saving against a gas boiler alone.
extends: heat-pump-or-boiler
group: heating
model:
  reference_plants:
    boiler: {full_load_hours: 1500}
sweep:
  source: {parts: [pump-and-boiler, pump-alone, pellets]}
chart: [lcoh]
