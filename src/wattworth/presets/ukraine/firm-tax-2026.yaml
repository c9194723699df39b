about:
  title: A firm's profit tax
  as_of: "2026-01"
  certainty: reported
  source: Press reports, not the legal text
  note: >-
    Five years is the shortest period for machinery. A ruling of 2018 put solar plants among structures, which take
    15. The scenario says whether VAT is recovered.
model:
  kind: prosumer
  tax:
    profit_rate: 18%
    losses: carry_forward
    depreciation_years: 5
