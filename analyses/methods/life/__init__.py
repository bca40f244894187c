"""What the life-data methods share: their inputs, their charts and their words."""
