about:
  title: Limit of an energy loan to a house
  as_of: "2026-02"
  certainty: reported
  source: Press reports, not the legal text
  note: The term and the rate come from another preset.
model:
  kind: prosumer
  loan:
    max_amount: {value: 480000, currency: UAH}
