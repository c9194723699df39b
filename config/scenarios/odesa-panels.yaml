# Panels with a grid-tied inverter, at a turnkey price. The preset's costs serve only for upkeep.
extends: [odesa-home, ukraine/pv-costs-2026]
pv: {dc_kw: 10, tilt_deg: 30, mounting: roof}
offer:
  price: {value: 4400, currency: USD}
