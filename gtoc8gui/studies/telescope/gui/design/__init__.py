"""Panels in which a mission is asked for, searched for and changed."""
