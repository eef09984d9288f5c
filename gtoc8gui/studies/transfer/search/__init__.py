"""Finding transfers."""
