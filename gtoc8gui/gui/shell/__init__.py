"""The frame around the views: docks, menus, files and messages."""
