"""Content keys, data files and the form in which results are stored."""
