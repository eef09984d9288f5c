"""Reading the first file on another core, while this process is still loading Qt and VTK.

It must be quick to import, so whatever is heavy is imported where it is used.
"""

import gc
import pickle
import queue
from pathlib import Path
from typing import TYPE_CHECKING

from gtoc8gui.core.bundled import first_example_path
from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.worker import Cancelled, Finished, Outcome, Worker

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.gui.state.opening import Opened


class HeadStart:
    """Without a path it reads the first example. `given` is the command line's catalogue."""

    def __init__(self, path: Path | None, given: Path | None) -> None:
        path = path or first_example_path()
        self._outcome: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._worker = Worker(_read, (path, given), self._outcome.put)

    def wait(self) -> "Opened | None":
        """Call it once. After any failure it gives None, and the usual way will say what failed."""
        outcome = self._outcome.get()
        if isinstance(outcome, Cancelled):
            raise InputError("the program is ending")
        return pickle.loads(outcome.value) if isinstance(outcome, Finished) else None

    def close(self) -> None:
        self._worker.close()


def _read(path: Path, given: Path | None, listener: object) -> bytes:
    gc.disable()  # the process is short-lived
    from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
    from gtoc8gui.studies.telescope.gui.state.opening import read_for_window

    # As bytes, or their arrival would import modules while the main thread is importing them.
    return pickle.dumps(read_for_window(path, usual_catalogue(given), given))
