"""A workbench for designing space radio-telescope missions. The public API is `gtoc8gui.api`."""

__version__ = "1.1.0"
