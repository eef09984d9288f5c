"""Catalogues of radio sources."""
