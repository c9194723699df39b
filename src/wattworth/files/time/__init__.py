"""From a table's stamps to equal steps of UTC."""
