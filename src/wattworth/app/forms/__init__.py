"""What each screen asks, and which keys of which file its answers go to."""
