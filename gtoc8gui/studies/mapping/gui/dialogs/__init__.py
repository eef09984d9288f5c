"""Choosing a shape model."""
