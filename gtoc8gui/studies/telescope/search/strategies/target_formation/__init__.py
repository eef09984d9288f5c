"""Flies to three orbits that the user chose, and observes from them."""
