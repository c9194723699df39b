# The paper proposes market prices for households. At what price does its 5 kW design pay?
extends: off-grid
solve:
  vary: model.retail_price_per_kwh
  between: [1, 40]
  until: {npv: 0}
