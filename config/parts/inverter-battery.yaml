# An inverter with a battery of 2.5 kWh, wired into the flat.
extends: [ukraine/inverter-costs-2026, ukraine/battery-costs-2026]
inverter:
  rated_kw: 3
  standby_kw: 0.04
  capex_fixed: {value: 200, currency: USD} # fitting
battery: {capacity_kwh: 2.5, reserve_fraction: 100%}
