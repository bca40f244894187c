"""What the life-data methods share: the data, its likelihood, the fit and its bounds."""
