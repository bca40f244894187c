"""Template tags that know the whole site."""
