"""Weather from a file, whatever its format."""
