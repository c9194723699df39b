about:
  title: Outages in Dnipro in the winter of 2025–26
  as_of: "2026-05"
  certainty: reported
  source: DTEK's schedules for 12 queues, as collected in the repository StevenSignal/dtek-schedule
  note: >-
    Based on published schedules from 20 January to 11 May 2026, without emergency cuts. January's last 12 days stand
    for the whole month. The record lacks the summer, the autumn and December: December is assumed to be like February,
    November like March, October like April, and June to September free of outages.
grid:
  outages:
    random:
      hours_per_day: [16.33, 14.35, 0.8, 0.37, 0, 0, 0, 0, 0, 0.37, 0.8, 14.35]
      mean_off_hours: 5.6
      persistence: 0.58
