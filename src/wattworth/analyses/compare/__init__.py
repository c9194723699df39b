"""Which scenario of a group is best for each horizon."""
