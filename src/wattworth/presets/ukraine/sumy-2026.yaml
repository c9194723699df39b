about:
  title: Site and climate of Sumy
  as_of: "2026-01"
  certainty: unconfirmed
  source: A table that Ukrainian installers repeat, corrected by records from Kyiv and Odesa, and DSTU 9190:2022
  note: The sunlight is a long-term table of unconfirmed origin, checked at two sites only. There is no wind.
site: {latitude_deg: 50.92, longitude_deg: 34.8, timezone: Europe/Kyiv}
weather: {climate: ukraine-2026}
