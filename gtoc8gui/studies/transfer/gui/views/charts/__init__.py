"""The charts beside the 3D view: the front, porkchops and the Tisserand graph."""
