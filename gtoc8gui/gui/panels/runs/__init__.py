"""The Runs panel and its two pages."""
