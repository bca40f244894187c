"""A journal read against one plan: its course is played to the judge of that kind of plan."""
