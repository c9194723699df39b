# The paper's table by discount rate. Its table by size is wind-farm-relief at 0%.
extends: wind-farm
sweep:
  discount_rate: {from: 0, to: 17%, step: 1%}
