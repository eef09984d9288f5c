"""A tour that the user laid out: its timing, what it is expected to take, and its flight."""
