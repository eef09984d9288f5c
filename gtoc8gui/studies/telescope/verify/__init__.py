"""Judges solution lines, with an integrator that shares nothing with the search."""
