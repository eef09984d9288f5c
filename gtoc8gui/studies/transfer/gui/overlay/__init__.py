"""What the transfer paints over the 3D view."""
