"""What the telescope adds to the 3D view."""
