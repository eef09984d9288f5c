"""Reading and writing files, for every study."""
