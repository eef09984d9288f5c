"""Views of the swarm on show."""
