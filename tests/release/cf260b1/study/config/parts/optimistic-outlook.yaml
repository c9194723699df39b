# The green tariff goes on declining slowly after 2030.
model:
  green_price_per_kwh: {file: data/green_tariff_prices.csv, column: green_optimistic_eur_per_kwh, currency: EUR}
