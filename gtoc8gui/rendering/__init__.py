"""Scenes as PyVista meshes and actors, for the window, `api.plot` and the VTK export. No Qt."""
