"""The Small bodies panel."""
