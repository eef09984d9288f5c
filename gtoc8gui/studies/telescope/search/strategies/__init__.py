"""One folder for each way of designing a mission."""
