about:
  title: Outages in Lviv in the winter of 2025–26
  as_of: "2026-08"
  certainty: reported
  source: Lvivoblenergo's schedules for 12 queues, as collected in the repository verstko-ai/lviv-power-chart
  note: >-
    Based on published schedules from 10 December 2025 to 22 August 2026, without emergency cuts. No schedule was seen
    on 15 of December's 22 days and on 4 in January, and these count as free of outages. The record lacks the autumn:
    November is assumed to be like March, October like April, and September free of outages.
grid:
  outages:
    random:
      hours_per_day: [4.26, 2.48, 0.22, 0.37, 0, 0, 0, 0, 0, 0.37, 0.22, 0.63]
      mean_off_hours: 3.3
      persistence: 0.78
