"""Dialogs for the catalogue, campaigns and export."""
