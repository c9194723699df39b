# The cottage in Lviv with PV built in 2015, under the optimistic outlook.
extends: [green-tariff-cottage, lviv-weather, optimistic-outlook]
start_year: 2015
