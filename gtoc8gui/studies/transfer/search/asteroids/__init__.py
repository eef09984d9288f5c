"""Tours of asteroids, after DYNAMIS: Bellome's thesis, chapter 6."""
