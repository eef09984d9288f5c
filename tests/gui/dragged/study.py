"""The Hohmann study again, in a folder that has a gui/workspace.py."""

from tests.gui.hohmann.study import Hohmann


class Dragged(Hohmann):
    pass


STUDY = Dragged()
