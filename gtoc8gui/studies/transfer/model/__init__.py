"""What a transfer is asked to do, and what it does."""
