"""The transfer study: one spacecraft, from one body to another."""
