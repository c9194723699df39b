about:
  title: Energy loan for two years
  as_of: "2026-02"
  certainty: reported
  source: Press reports, not the legal text
  note: The rate holds only up to this term. It is assumed to cover the whole cost, in equal payments and with no fee.
model:
  kind: prosumer
  loan:
    years: 2
    interest_rate: 5%
