"""The strategy that uses own generation first, then the battery, and then the grid."""
