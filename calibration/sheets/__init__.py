"""What the cells of calibration files and registers mean."""
