"""The competition's text files."""
