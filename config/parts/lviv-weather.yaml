# A synthetic year from the Lviv table that the published PV model's examples use. It needs no network.
# To move them onto the real hours of 2013, replace the last line by "extends: lviv-2013".
site: {latitude_deg: 49.84, longitude_deg: 24.03, timezone: Europe/Kyiv}
weather: {monthly: data/lviv_monthly_climate.csv}
