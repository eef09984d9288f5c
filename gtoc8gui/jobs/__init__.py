"""Runs work in other processes: progress, best so far, cancel."""
