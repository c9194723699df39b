# The cottage in Lviv with PV built in 2015, under the pessimistic outlook.
extends: [green-tariff-cottage, lviv-weather, pessimistic-outlook]
start_year: 2015
