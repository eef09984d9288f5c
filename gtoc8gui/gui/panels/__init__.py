"""The panels and the timeline that every study has. None knows of another."""
