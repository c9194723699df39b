"""The server, its guard, and the screens."""
