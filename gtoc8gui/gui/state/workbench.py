"""What the workspaces of one window share."""

from pathlib import Path

from PySide6.QtCore import QObject

from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.gui.state.compiler import BackgroundCompiler
from gtoc8gui.gui.state.notices import Notices
from gtoc8gui.gui.state.preferences import Preferences
from gtoc8gui.gui.state.reading import Studies
from gtoc8gui.gui.state.runs import Runs


class Workbench(QObject):
    """The parent of every session."""

    def __init__(self, parent: QObject, studies: Studies, catalogue_path: Path | None) -> None:
        super().__init__(parent)
        self.studies, self.catalogue_path = studies, catalogue_path
        self.preferences = Preferences(self)
        self.notices = Notices(self)
        self.runs = Runs(self)
        self.runs.storing_failed.connect(self.notices.bad)
        self.compiler = BackgroundCompiler(self, studies)
        self.present = ""
        """The name of the study whose workspace is on show."""

    def close(self) -> None:
        """Stop every worker process and every thread."""
        self.compiler.close()  # first, or it would take the turn of the next job that stops
        for job in self.findChildren(Job):
            job.close()
        for lane in self.findChildren(Lane):
            lane.close()
        self.runs.close()
