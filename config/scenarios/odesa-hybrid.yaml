# Panels, a hybrid inverter and a battery, by line items and on credit. The prices and the loan are assumptions.
extends: odesa-home
pv: {dc_kw: 10, tilt_deg: 30, mounting: roof, degradation_rate: 0.5%, opex_fixed: 1700}
inverter: {rated_kw: 8, standby_kw: 0.03, life_years: 12}
battery: {capacity_kwh: 5, reserve_fraction: 60%, fade_rate: 2%, life_years: 15}
offer:
  items:
    panels: {label: "Panel, 500 W", count: 20, unit_price: {value: 85, currency: USD}, equipment: pv}
    inverter: {label: "Hybrid inverter, 8 kW", unit_price: {value: 1400, currency: USD}, equipment: inverter}
    battery: {label: "Battery, 5 kWh", unit_price: {value: 1100, currency: USD}, equipment: battery}
    work: {label: "Mounting, cables and commissioning", unit_price: 60000}
model:
  loan: {fraction: 70%, years: 5, interest_rate: 18%, payments_per_year: 12}
