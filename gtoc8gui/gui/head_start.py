"""Reading the first file on another core, while this process is still loading Qt and VTK.

It must be quick to import, so whatever is heavy is imported where it is used.
"""

import functools
import gc
import pickle
import pkgutil
import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from gtoc8gui.astro.kernel_cache import on_compiling
from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.worker import Cancelled, Finished, Outcome, Worker

if TYPE_CHECKING:
    from gtoc8gui.gui.state.reading import FirstLook, Opened


class HeadStart:
    def __init__(self, studies: str, path: Path | None, catalogue_path: Path | None) -> None:
        """Without a path it reads the main study's first example.

        `studies` is where their mapping is, as "module:name": importing it would delay the worker.
        """
        self._outcome: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
        self._heard = threading.Event()
        self._first_look: bytes | None = None
        self._worker = Worker(_read, (studies, path, catalogue_path), self._hear)

    def _hear(self, event: Outcome | bytes) -> None:
        if isinstance(event, bytes):
            self._first_look = event
        else:
            self._outcome.put(event)
        self._heard.set()

    def news(self) -> "tuple[bool, FirstLook | None]":
        """Waits to learn whether it has to compile kernels, and what may be shown meanwhile."""
        self._heard.wait()
        return (True, pickle.loads(self._first_look)) if self._first_look else (False, None)

    def wait(self) -> "Opened | None":
        """Call it once. After any failure it gives None, and the usual way will say what failed."""
        outcome = self._outcome.get()
        if isinstance(outcome, Cancelled):
            raise InputError("the program is ending")
        return pickle.loads(outcome.value) if isinstance(outcome, Finished) else None

    def close(self) -> None:
        self._worker.close()


def _read(
    where: str, path: Path | None, catalogue_path: Path | None, listener: Callable[[bytes], None]
) -> bytes:
    gc.disable()  # the process is short-lived
    from gtoc8gui.gui.state.reading import first_study, reader_for

    studies = pkgutil.resolve_name(where)
    reader = reader_for(first_study(path, studies), studies, catalogue_path)

    @functools.cache  # once
    def send_first_look() -> None:
        look = None if path else reader.first_look(reader.study.example_paths()[0])
        listener(pickle.dumps(look))

    with on_compiling(send_first_look):
        opened = reader.read(path or reader.study.example_paths()[0], reader.start().draft)
    # As bytes, or their arrival would import modules while the main thread is importing them.
    return pickle.dumps(opened)
