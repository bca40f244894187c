"""The code that reads. Each module is named for the question that it answers."""
