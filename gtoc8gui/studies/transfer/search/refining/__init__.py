"""Turning a route into a trajectory with deep-space burns and no flyby defect."""
