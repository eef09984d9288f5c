"""Drawings as plain marks, and the two libraries that paint them."""
