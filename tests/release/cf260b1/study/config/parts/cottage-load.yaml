# The all-electric cottage of Shchur, Halaiko and Dzoba (Lviv Polytechnic, 2021).
#
# The daily curve is a reconstruction: the paper shows it only as a figure. From the paper come the monthly totals,
# the ratings and use factors of the boiler and the air conditioner, and the hours of hot water. The rest is assumed.
# Run as described, the boiler alone would exceed the totals, so the appliances give only the shape.
load:
  constant_kw: 0.25 # assumed: fridge, pumps and standby
  appliances:
    boiler:
      rated_kw: 10
      use_fraction: [0.5, 0.45, 0.3, 0.2, 0, 0, 0, 0, 0, 0.2, 0.3, 0.4]
    air_conditioner:
      rated_kw: 3
      hours: {from: "12:00", to: "18:00"} # assumed
      use_fraction: [0, 0, 0, 0, 0, 0.7, 1.0, 0.8, 0, 0, 0, 0]
    lights_and_kitchen: # assumed
      rated_kw: 0.8
      hours:
        - {from: "06:00", to: "09:00"}
        - {from: "17:00", to: "23:00"}
  hot_water:
    persons: 4 # assumed
    hours:
      - {from: "07:00", to: "09:00"}
      - {from: "19:00", to: "21:00"}
  scale_to: [1300, 1300, 662, 662, 662, 735, 735, 735, 1148, 1148, 1148, 1300]
