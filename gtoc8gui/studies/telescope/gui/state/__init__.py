"""What the telescope's workspace knows, apart from any widget."""
