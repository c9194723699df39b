# Lviv's hourly weather in 2013, from Open-Meteo's ERA5 archive. It is fetched once and then pinned.
# The data are CC BY 4.0, and the free service is for non-commercial use.
site: {latitude_deg: 49.84, longitude_deg: 24.03, timezone: Europe/Kyiv}
weather: {download: open-meteo, year: 2013}
