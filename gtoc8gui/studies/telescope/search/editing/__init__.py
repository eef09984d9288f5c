"""Changing a finished mission."""
