"""Sweeps, sizing, break-even searches, risk and comparisons."""
