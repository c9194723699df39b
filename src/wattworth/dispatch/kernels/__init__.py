"""The compiled loops of dispatch. Importing any of them loads numba."""
