# The 5 kW design hour by hour on Greensboro's typical year, to see whether the load really is always met.
extends: off-grid
weather: {pvlib: 723170TYA.CSV}
pv: {dc_kw: 4, tilt_deg: 45, degradation_rate: 0.5%}
wind: {turbine: SWIFT_1kW_2.1, hub_height_m: 15}
battery: {capacity_kwh: 13.2}  # two days of the load
load: {annual_kwh: 2400}
model: {generation_kwh_per_year: null, consumption_kwh_per_year: null}
