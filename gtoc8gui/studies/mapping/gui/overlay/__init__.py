"""What the mapping adds to the 3D view."""
