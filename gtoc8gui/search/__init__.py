"""What the searches of all studies share."""
