"""The report's languages."""
