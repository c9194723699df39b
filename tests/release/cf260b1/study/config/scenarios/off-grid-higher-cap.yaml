# The paper proposes a higher cap on the state's loan. This one, an example, lets its 30 kW design borrow 90%.
extends: off-grid
model:
  capex: 1114846
  generation_kwh_per_year: 44362
  financing: {max_loan: 1100000}
