"""The timeline, time zones and the local clock."""
