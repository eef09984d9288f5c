"""What a swarm is asked to map, and what it sees."""
