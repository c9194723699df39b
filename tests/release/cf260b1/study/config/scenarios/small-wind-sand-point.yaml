# The same prices for one real 8.9 kW turbine on the typical year of Sand Point, Alaska.
extends: small-wind
weather: {pvlib: 703165TY.csv}
wind: {turbine: BergeyExcel10_8.9kW_7, hub_height_m: 30}
model: {rated_kw: null, full_load_hours: null}
