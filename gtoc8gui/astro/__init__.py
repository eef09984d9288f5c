"""Compiled astrodynamics on plain arrays, in km, s, kg, N and radians."""
