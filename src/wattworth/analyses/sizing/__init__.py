"""The best design of a grid."""
