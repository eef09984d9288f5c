"""Judging a swarm, with orbits and rays that the search does not use."""
