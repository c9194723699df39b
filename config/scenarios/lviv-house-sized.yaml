# The most valuable PV and battery that leave the Lviv house at most 48 hours without power in any year, and how sure
# that value is. The ranges of the uncertain inputs are assumptions.
extends: lviv-home
sizing:
  vary:
    pv.dc_kw: {from: 0, to: 20, step: 2}
    battery.capacity_kwh: {from: 0, to: 12, step: 1}
  maximise: npv
  require:
    worst_unserved_hours: {max: 48}
risk:
  draws: 1024
  vary:
    tariff.buy.price_per_kwh.growth_rate: {triangular: [3%, 9%, 15%]}
    tariff.sell.net_billing.price_table.scale: {lognormal: [1, 0.25]}
    exchange_rates.EUR.growth_rate: {uniform: [0, 10%]}
    grid.outages.random.scale: {choice: [0.5, 1, 2, 4]}
    grid.unserved_cost_per_kwh: {triangular: [10, 35, 50]}
    pv.degradation_rate: {uniform: [0.3%, 0.9%]}
sensitivity:
  discount_rate: [8%, 16%]
  grid.outages.random.scale: [0.5, 4]
  grid.outages.random.until_year: [2027, 2035]
  grid.unserved_cost_per_kwh: [10, 50]
  pv.capex_per_kw.scale: [0.8, 1.2]
  pv.tilt_deg: [15, 45]
  tariff.buy.price_per_kwh.growth_rate: [3%, 15%]
