"""The transfer's workspace."""
