"""Sampling plans, inspections, switching, control charts and the release of lots."""
