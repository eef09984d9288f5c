"""Reading, mending and downloading shape models."""
