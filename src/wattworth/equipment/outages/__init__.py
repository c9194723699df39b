"""When the grid is down."""
