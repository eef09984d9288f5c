"""Shape models, the mission file and the exports."""
