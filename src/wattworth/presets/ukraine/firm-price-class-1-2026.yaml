about:
  title: A firm's price in voltage class 1
  as_of: "2026-04"
  certainty: reported
  source: The published price of Khmelnytskyi's supplier, from which the distribution charge is found by subtraction
  note: >-
    On top of the day-ahead price, in UAH/MWh before VAT: transmission 742.91, distribution 586.40 and the
    supplier's fee 234.62. Distribution differs by region.
extends: ukraine/day-ahead-purchases-2025
tariff:
  buy:
    network_price_per_kwh: {value: 1.56393, currency: UAH}
    vat_rate: 20%
