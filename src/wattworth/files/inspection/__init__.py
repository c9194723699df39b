"""What a data file holds, and the settings that would read it."""
