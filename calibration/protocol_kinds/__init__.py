"""What this app issues protocols for: see `core.protocols`."""
