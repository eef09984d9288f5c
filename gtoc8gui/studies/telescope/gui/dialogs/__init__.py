"""Dialogs for the catalogue and for campaigns."""
