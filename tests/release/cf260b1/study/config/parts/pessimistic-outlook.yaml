# The green tariff falls to 0.8 of the retail price in 2030.
model:
  green_price_per_kwh: {file: data/green_tariff_prices.csv, column: green_pessimistic_eur_per_kwh, currency: EUR}
