"""The transfer's work in other processes."""
