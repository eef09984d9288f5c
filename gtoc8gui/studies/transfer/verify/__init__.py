"""Judging a transfer, with a propagator that the search does not use."""
