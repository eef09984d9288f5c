"""Immutable rules, catalogues, scenarios and missions, and how a mission scores."""
