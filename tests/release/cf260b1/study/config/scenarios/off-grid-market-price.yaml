# The paper proposes market prices for households. 10 UAH/kWh is an example, not the paper's figure.
extends: off-grid
model: {retail_price_per_kwh: 10}
