# What the tax relief adds to the farm's NPV, against the farm's size and the discount rate.
extends: wind-farm
sweep:
  model.turbines: [5, 10, 20, 50, 100, 150, 250]
  discount_rate: [0, 4%, 7%, 10%, 14%]
chart: [relief_gain_fraction, npv]
