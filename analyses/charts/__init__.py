"""Figures that the chart kit does not have."""
