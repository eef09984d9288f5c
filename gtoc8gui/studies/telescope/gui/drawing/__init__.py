"""What several of the telescope's views and dialogs draw with."""
