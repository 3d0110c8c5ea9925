"""Products and their terms over time."""
