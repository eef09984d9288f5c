"""Dialogs that every study has."""
