"""The telescope's work in other processes: campaigns, and the window's tasks."""
