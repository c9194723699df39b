# The same house and prices on Greensboro's real typical year. Its irradiance is known, so the default PV method serves.
extends: [green-tariff-cottage, pessimistic-outlook]
start_year: 2021
weather: {pvlib: 723170TYA.CSV}
pv: {method: pvwatts}
