"""Fuel-optimal transfers by the indirect method with a logarithmic barrier (Tsinghua Eq. 5-16)."""
