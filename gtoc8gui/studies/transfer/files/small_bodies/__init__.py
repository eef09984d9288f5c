"""Catalogues of small bodies as they are published, read a block of lines at a time."""
