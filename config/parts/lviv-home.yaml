# A house in Lviv with PV on an east and a west roof, a hybrid inverter and a battery. It sells under the green tariff
# until 2029 and under net billing after. Its load and sizes are assumptions, and so is that the outages of
# the winter of 2025-26 come again until 2030.
extends:
  - ukraine/lviv-2026
  - ukraine-outlook
  - ukraine/green-tariff-pv-2026
  - ukraine/net-billing-2025
  - ukraine/outages-lviv-winter-2026
  - ukraine/pv-costs-2026
  - ukraine/battery-costs-2026
  - ukraine/inverter-costs-2026
load:
  monthly_kwh: [560, 500, 480, 410, 380, 360, 380, 380, 390, 450, 510, 570]
  measured_under_outages: false # all that the house wants; true for bills from a year of outages
pv:
  dc_kw: 8
  tilt_deg: 30
  mounting: roof
  snow_loss_fraction: [25%, 20%, 5%, 0, 0, 0, 0, 0, 0, 0, 5%, 20%]
  arrays:
    east: {share_fraction: 50%, azimuth_deg: 90}
    west: {share_fraction: 50%, azimuth_deg: 270}
inverter:
  rated_kw: 6
  standby_kw: 0.03
battery:
  capacity_kwh: 5
  # Kept back for outages in winter, and cycled in full in summer.
  reserve_fraction: [60%, 60%, 60%, 10%, 10%, 10%, 10%, 10%, 10%, 10%, 60%, 60%]
grid:
  outages:
    random: {until_year: 2030}
  # About what a kWh from a small petrol generator costs in fuel. It is not money: see cash_npv beside npv.
  unserved_cost_per_kwh: 35
tariff:
  sell:
    net_billing:
      price_table: {growth_rate: 5%}
