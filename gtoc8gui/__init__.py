"""A workbench for space missions with many targets. The public API is `gtoc8gui.api`."""

__version__ = "1.1.0"
