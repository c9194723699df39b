# The same roof has had PV since 2021, at that year's green tariff. Its grid-tied inverter stops in an outage.
# Is it worth adding a hybrid inverter and a battery, which also fills at the night price?
extends: lviv-home
years: 12 # the inverter's life
load:
  measures: consumption # all that the house uses, which is more than its bills show
pv:
  existing: true
battery:
  charge_in_cheap_hours: true
  cheap_hours_target_fraction: 80%
tariff:
  sell:
    green:
      price_per_kwh: {value: 0.1626, currency: EUR}
