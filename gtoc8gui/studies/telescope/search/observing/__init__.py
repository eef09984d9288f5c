"""Finding and scheduling observations."""
