# An inverter and a battery alone. The presets' costs serve for their replacements.
extends: [odesa-home, ukraine/inverter-costs-2026, ukraine/battery-costs-2026]
inverter: {rated_kw: 5, standby_kw: 0.03}
battery: {capacity_kwh: 5, reserve_fraction: 100%}
offer: {price: 95000}
