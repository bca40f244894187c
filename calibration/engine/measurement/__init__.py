"""Measurement and conformity: points against their tolerances, uncertainty and its risks."""
