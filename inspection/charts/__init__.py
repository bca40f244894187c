"""Charts of inspection plans and of what inspections find."""
