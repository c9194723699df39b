# The site and its use, which all of this client's offers extend.
extends: [ukraine/retail-2024, ukraine/green-tariff-pv-2026, ukraine/net-billing-2025, ukraine/outages-lviv-winter-2026]
currency: UAH
start_year: $start_year
years: 20
discount_rate: 12%
exchange_rates:
  USD: {value: 42, growth_rate: 5%}
  EUR: {value: 49.4, growth_rate: 5%}
weather: {climate: ukraine-2026}
load:
  monthly_kwh: ["", "", "", "", "", "", "", "", "", "", "", ""]
  measured_under_outages: false
tariff:
  buy:
    price_per_kwh: {value: 4.32, growth_rate: 9%}
  sell:
    net_billing:
      price_table: {growth_rate: 5%}
grid:
  outages:
    random: {until_year: $until_year}
model:
  kind: prosumer
  inflation_rate: 7%
