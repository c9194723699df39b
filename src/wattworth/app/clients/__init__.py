"""Each client's files in the study, and what the library makes of them."""
