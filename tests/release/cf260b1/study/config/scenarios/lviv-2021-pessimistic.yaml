# The cottage in Lviv with PV built in 2021, under the pessimistic outlook.
extends: [green-tariff-cottage, lviv-weather, pessimistic-outlook]
start_year: 2021
