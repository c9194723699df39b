# A synthetic year from Lviv's monthly climate, which needs no network.
# To move every Lviv scenario onto the real hours of 2013, replace the last line by "extends: lviv-2013".
site: {latitude_deg: 49.84, longitude_deg: 24.03, timezone: Europe/Kyiv}
weather: {monthly: data/lviv_monthly_climate.csv}
