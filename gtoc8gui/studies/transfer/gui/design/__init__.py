"""Panels in which a transfer is asked for."""
