"""GTOC8: three spacecraft form triangles that face radio sources."""
