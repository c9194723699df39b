"""The value at which a metric reaches its target."""
