"""The study as a spreadsheet."""
