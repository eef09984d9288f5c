"""The mapping's workspace."""
