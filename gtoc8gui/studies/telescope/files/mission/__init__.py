"""The mission file."""
