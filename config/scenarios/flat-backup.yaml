# Three ways to keep a flat's fridge, lights, router and laptop on, through winters like Dnipro's of 2025-26.
# The appliances, the bills and the prices of the equipment are assumptions.
extends: [ukraine-outlook, ukraine/outages-dnipro-winter-2026]
years: 5
site: {timezone: Europe/Kyiv}
load:
  monthly_kwh: [95, 90, 165, 160, 160, 165, 175, 175, 160, 165, 165, 100]
  measured_under_outages: true # so the bills hold the appliances too
  appliances:
    fridge: {rated_kw: 0.12, use_fraction: 35%, surge_factor: 6, critical: true}
    lights: {rated_kw: 0.05, hours: {from: "17:00", to: "23:00"}, critical: true}
    router: {rated_kw: 0.015, critical: true}
    laptop: {rated_kw: 0.06, hours: {from: "09:00", to: "18:00"}, days: weekdays, critical: true}
    washer: {rated_kw: 2, use_fraction: 25%, hours: {from: "10:00", to: "13:00"}, days: [sat]}
sweep:
  backup: {parts: [power-station, inverter-battery, petrol-generator]}
detail: true
chart: [cost_per_hour_covered, unserved_hours, autonomy_hours_q50]
