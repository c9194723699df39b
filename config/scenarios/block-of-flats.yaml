# A block of 72 flats keeps one lift, its water and heating pumps and its stair lights on, through winters like
# Dnipro's of 2025-26. The loads and the cost of fitting are assumptions.
extends:
  - ukraine-outlook
  - ukraine/outages-dnipro-winter-2026
  - ukraine/inverter-costs-2026
  - ukraine/battery-costs-2026
years: 10
site: {timezone: Europe/Kyiv}
load:
  appliances:
    lift: {rated_kw: 7.5, use_fraction: 10%, hours: {from: "06:00", to: "24:00"}, surge_factor: 2.5, critical: true}
    second lift: {rated_kw: 7.5, use_fraction: 10%, hours: {from: "06:00", to: "24:00"}, surge_factor: 2.5}
    water pump: {rated_kw: 2.2, use_fraction: 40%, surge_factor: 3, critical: true}
    heating pump: {rated_kw: 1.1, use_fraction: [1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0.5, 1, 1], surge_factor: 3, critical: true}
    stair lights: {rated_kw: 0.4, hours: {from: "16:00", to: "08:00"}, critical: true}
inverter:
  rated_kw: 30
  standby_kw: 0.15
  capex_fixed: {value: 2500, currency: USD} # fitting
battery: {capacity_kwh: 40, power_kw: 30, reserve_fraction: 100%}
grid:
  outages:
    random: {until_year: 2030}
model: {households: 72}
