# A house in Odesa, to which three offers are made. Its bills are assumptions, and so is that its outages are like
# Dnipro's of the winter of 2025-26 until 2028.
extends:
  - ukraine/odesa-2026
  - ukraine-outlook
  - ukraine/green-tariff-pv-2026
  - ukraine/net-billing-2025
  - ukraine/outages-dnipro-winter-2026
years: 20
load:
  monthly_kwh: [560, 500, 460, 390, 380, 470, 580, 580, 420, 420, 490, 560]
  measured_under_outages: false
grid:
  critical_load_fraction: 50%
  outages:
    random: {until_year: 2028}
tariff:
  sell:
    net_billing:
      price_table: {growth_rate: 5%}
group: odesa
