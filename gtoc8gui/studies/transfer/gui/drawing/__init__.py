"""Drawings that several of the transfer's views use."""
