"""The manual in docs/, served by the site, and the part of it that explains each page."""
