"""Finding, extending, merging and validating what the user wrote."""
