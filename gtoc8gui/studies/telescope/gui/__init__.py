"""The telescope's workspace."""
