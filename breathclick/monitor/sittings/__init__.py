"""A sitting: its course, its ratings, the pacer, and how it is stored."""
