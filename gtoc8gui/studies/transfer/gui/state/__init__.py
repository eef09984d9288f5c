"""What the transfer's views share."""
