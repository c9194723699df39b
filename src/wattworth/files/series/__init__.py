"""A series from a user's file, on a scenario's timeline."""
