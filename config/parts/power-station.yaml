# A portable power station of 1 kWh, whose price includes its inverter.
inverter: {rated_kw: 1.8, standby_kw: 0.025}
battery:
  capacity_kwh: 1
  power_kw: 1.2
  charge_efficiency: 88%
  discharge_efficiency: 88%
  reserve_fraction: 100%
  capex_fixed: {value: 750, currency: USD}
  fade_rate: 2%
  life_years: 10
  life_cycles: 3000
