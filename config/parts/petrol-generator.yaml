# A small generator that stands in the yard, never indoors or on a balcony, and is silent at night.
extends: ukraine/petrol-generator-2026
generator:
  rated_kw: 1
  min_load_fraction: 0 # an inverter generator follows any load
  hours: {from: "08:00", to: "22:00"}
  capex_fixed: {value: 350, currency: USD}
  opex_rate: 10%
