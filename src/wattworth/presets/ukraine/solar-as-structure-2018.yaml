about:
  title: A solar plant written off as a structure
  as_of: "2018"
  certainty: reported
  source: Press reports of a tax ruling, not the legal text
  note: The ruling put solar plants among structures, which are written off over at least 15 years.
pv:
  depreciation_years: 15
