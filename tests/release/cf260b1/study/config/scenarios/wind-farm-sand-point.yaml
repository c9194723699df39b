# The same money for fifty 1.5 MW turbines on the typical year of Sand Point, Alaska.
extends: wind-farm
weather: {pvlib: 703165TY.csv}
wind: {turbine: DOE_GE_1.5MW_77, count: 50, hub_height_m: 80}
model: {turbines: null, turbine_kw: null, capacity_factor: null}
