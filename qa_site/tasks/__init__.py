"""What workers do for the site as a whole."""
