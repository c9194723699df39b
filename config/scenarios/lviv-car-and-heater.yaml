# The Lviv house with an electric car and a water heater on top, and a battery that plans a day ahead.
# It sells under net billing from the start, so that each hour has its own price.
# The car and the heater choose their hours with or without the project, so it earns only what it adds to a timer.
extends: lviv-home
load:
  flexible:
    car: # about 50 km on each working day
      kwh_per_day: 9
      rated_kw: 3.7
      hours: {from: '18:00', to: '07:00'}
      days: weekdays
    water_heater: # about 100 litres, hot by the evening
      kwh_per_day: 5
      rated_kw: 2
      hours: {from: '23:00', to: '19:00'}
battery:
  strategy: day_ahead
  wear_cost_per_kwh: 0.5
  reserve_fraction: [60%, 60%, 60%, 30%, 30%, 30%, 30%, 30%, 30%, 30%, 60%, 60%]
tariff:
  sell:
    green: null
