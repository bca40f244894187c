"""Saved analyses: life data, design aids, and their pages and API."""
