"""The 3D view. Only `world` imports VTK."""
