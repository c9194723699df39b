"""The exports of meters and providers."""
