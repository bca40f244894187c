"""The mathematics, without Django."""
