# The study's main case: 30 kW for a household that uses 1,000 kWh a year. The deposit's rate is an example.
extends: small-wind
model: {deposit_rate: 6%}
