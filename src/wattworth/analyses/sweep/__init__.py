"""One scenario for each combination of some values."""
