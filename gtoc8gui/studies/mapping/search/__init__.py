"""Finding the cruise and the swarm."""
