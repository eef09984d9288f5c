"""The search for a moon tour (AUTOMATE: A. Bellome's thesis, chapter 4 and appendix D)."""
