# A Ukrainian household's money from 2026. The growth of prices and of exchange rates is an assumption: vary it.
extends: [ukraine/retail-2024, ukraine/two-zones-2024]
currency: UAH
start_year: 2026
years: 25
discount_rate: 12%
exchange_rates:
  EUR: {value: 49.4, growth_rate: 5%}
  USD: {value: 42, growth_rate: 5%}
tariff:
  buy:
    price_per_kwh: {value: 4.32, growth_rate: 9%}
model:
  kind: prosumer
  inflation_rate: 7%
  salvage: true
