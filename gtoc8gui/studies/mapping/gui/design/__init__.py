"""Panels that change the swarm or its cruise."""
