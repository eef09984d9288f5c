"""Reading the first file on another core, while this process is still loading Qt and VTK.

It must be quick to import, so whatever is heavy is imported where it is used.
"""

import gc
import pickle
import pkgutil
import queue
from pathlib import Path
from typing import TYPE_CHECKING

from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.worker import Cancelled, Finished, Outcome, Worker

if TYPE_CHECKING:
    from gtoc8gui.gui.state.reading import Opened


class HeadStart:
    def __init__(self, studies: str, path: Path | None, catalogue_path: Path | None) -> None:
        """Without a path it reads the main study's first example.

        `studies` is where their mapping is, as "module:name": importing it would delay the worker.
        """
        self._outcome: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._worker = Worker(_read, (studies, path, catalogue_path), self._outcome.put)

    def wait(self) -> "Opened | None":
        """Call it once. After any failure it gives None, and the usual way will say what failed."""
        outcome = self._outcome.get()
        if isinstance(outcome, Cancelled):
            raise InputError("the program is ending")
        return pickle.loads(outcome.value) if isinstance(outcome, Finished) else None

    def close(self) -> None:
        self._worker.close()


def _read(where: str, path: Path | None, catalogue_path: Path | None, listener: object) -> bytes:
    gc.disable()  # the process is short-lived
    from gtoc8gui.gui.state.reading import first_study, reader_for

    studies = pkgutil.resolve_name(where)
    reader = reader_for(first_study(path, studies), studies, catalogue_path)
    opened = reader.read(path or reader.study.example_paths()[0], reader.start().draft)
    # As bytes, or their arrival would import modules while the main thread is importing them.
    return pickle.dumps(opened)
