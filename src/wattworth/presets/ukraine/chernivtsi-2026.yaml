about:
  title: Site and climate of Chernivtsi
  as_of: "2026-01"
  certainty: unconfirmed
  source: A table that Ukrainian installers repeat, corrected by records from Kyiv and Odesa, and DSTU 9190:2022
  note: The sunlight is a long-term table of unconfirmed origin, checked at two sites only. There is no wind. Its irradiation repeats that of Ivano-Frankivsk.
site: {latitude_deg: 48.29, longitude_deg: 25.93, timezone: Europe/Kyiv}
weather: {climate: ukraine-2026}
