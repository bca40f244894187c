"""A module for each method: its form, its worked example, and how its result reads."""
