"""The transfer's own views."""
