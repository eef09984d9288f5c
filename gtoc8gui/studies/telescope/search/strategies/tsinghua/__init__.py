"""The strategy of Tsinghua University."""
