"""Views of the mission: sky, timeline, table, triangle, plots and checks."""
