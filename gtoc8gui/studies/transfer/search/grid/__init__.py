"""The exact search over grids of dates: Bellome's thesis, chapters 4 and 5."""
