"""Control charts, capability and the quality of a supplier."""
