"""What the site adds to its databases."""
