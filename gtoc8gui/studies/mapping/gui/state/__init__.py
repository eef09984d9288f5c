"""What the mapping's views share."""
