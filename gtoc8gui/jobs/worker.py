"""One task in a process of its own, which can always be stopped and never outlives its parent.

The parent holds a pipe open for as long as it wants the task to go on. When that pipe closes, by
a cancel or by the parent's death, the task gets a KeyboardInterrupt and a moment to hand in what
it has. Then it is killed, with every process that it started.
"""

import contextlib
import logging
import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from gtoc8gui.core.errors import InfeasibleError, InputError

GRACE_S = 1.0


@dataclass(frozen=True)
class Finished:
    value: Any


@dataclass(frozen=True)
class Failed:
    reason: str


@dataclass(frozen=True)
class Cancelled:
    pass


Outcome = Finished | Failed | Cancelled


def explain(error: Exception) -> str:
    """An error in words for the user. One that nobody foresaw is logged with its traceback."""
    if isinstance(error, InputError | InfeasibleError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    logging.getLogger(__name__).error("unexpected error", exc_info=error)
    return f"unexpected {type(error).__name__}: {error}"


class Worker:
    """Runs `task(*arguments, listener=...)` in a spawned process, starting at once.

    `on_event` is called, on another thread, with whatever the task tells its listener, and last
    with exactly one `Outcome`. By then the process is gone.
    """

    def __init__(
        self, task: Callable[..., Any], arguments: tuple[Any, ...], on_event: Callable[[Any], None]
    ) -> None:
        context = multiprocessing.get_context("spawn")
        self._on_event = on_event
        self._channel, far_channel = context.Pipe()
        far_lifeline, self._lifeline = context.Pipe(duplex=False)
        self._far_ends = (far_channel, far_lifeline)
        self._process = context.Process(target=_serve, args=self._far_ends, name="gtoc8-worker")
        self._lock = threading.Lock()
        self._cancelled = self._ended = False
        self._deadline = threading.Timer(GRACE_S, self._kill)
        self._thread = threading.Thread(
            target=self._attend, args=(task, arguments), name="gtoc8-attendant", daemon=True
        )
        self._thread.start()

    @property
    def pid(self) -> int | None:
        """None until the process has started."""
        return self._process.pid

    def cancel(self) -> None:
        """Returns at once. The outcome follows within `GRACE_S` and a little."""
        with self._lock:
            if not (self._cancelled or self._ended):
                self._cancelled = True
                self._lifeline.close()
                self._deadline.start()

    def close(self) -> None:
        """Stop without grace, and wait until the process is gone."""
        self.cancel()
        self._kill()
        self._thread.join()

    def _attend(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        try:
            self._process.start()
        except OSError as error:
            outcome: Outcome = Failed(f"the worker process could not start: {explain(error)}")
        else:
            for end in self._far_ends:
                end.close()
            outcome = self._converse(task, arguments)
            self._kill()
            self._process.join()
        with self._lock:
            self._ended = True
            self._deadline.cancel()
            self._lifeline.close()
            self._channel.close()
        self._on_event(outcome)

    def _converse(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Outcome:
        try:
            self._channel.send((task, arguments))
            while not isinstance(event := self._channel.recv(), Outcome):
                self._on_event(event)
        except Exception as error:
            if self._cancelled:  # which may have cut a message short
                return Cancelled()
            return Failed(
                self._death() if isinstance(error, EOFError | OSError) else explain(error)
            )
        return event

    def _death(self) -> str:
        self._process.join(GRACE_S)
        code = self._process.exitcode or 0
        cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        return f"the worker process died ({cause})"

    def _kill(self) -> None:
        with self._lock:
            if self._process.pid is not None and not self._ended:
                _kill_group(self._process.pid)
                self._process.kill()


class ResidentWorker(Worker):
    """Stays for one task after another, so that only the first waits for imports and kernels.

    Each task that it is given ends with an `Outcome`; the one it starts with is only to warm it up.
    A cancel or a death ends it for good.
    """

    def __init__(
        self, task: Callable[..., Any], arguments: tuple[Any, ...], on_event: Callable[[Any], None]
    ) -> None:
        self._orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
        super().__init__(task, arguments, on_event)

    @property
    def usable(self) -> bool:
        started = self._process.pid is not None
        return not (self._cancelled or self._ended or (started and not self._process.is_alive()))

    def give(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._orders.put((task, arguments))

    def cancel(self) -> None:
        super().cancel()
        self._orders.put(None)

    def _converse(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Outcome:
        super()._converse(task, arguments)
        while (order := self._orders.get()) and not self._cancelled:
            outcome = super()._converse(*order)
            if not self.usable:
                return outcome
            self._on_event(outcome)
        return Cancelled()


def _kill_group(leader_pid: int) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(leader_pid, signal.SIGKILL)


def _serve(channel: Connection, lifeline: Connection) -> None:
    if sys.platform != "win32":
        os.setpgid(0, 0)
        os.nice(3)  # the window comes first
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt, EOFError, ConnectionError):
        threading.Thread(target=_watch, args=(lifeline,), daemon=True).start()
        while True:  # until the parent has no more for it, and kills it
            channel.send(_perform(channel))
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _perform(channel: Connection) -> Outcome:
    sending = threading.Lock()

    def listener(event: Any) -> None:
        with sending:
            channel.send(event)

    task, arguments = channel.recv()
    try:
        return Finished(task(*arguments, listener=listener))
    except BrokenPipeError:
        raise
    except Exception as error:
        return Failed(explain(error))


def _watch(lifeline: Connection) -> None:
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv()
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)  # there, os.kill would end the process outright
    else:
        os.kill(os.getpid(), signal.SIGINT)
    time.sleep(GRACE_S)
    _kill_group(os.getpid())
    os._exit(1)  # Windows has no groups; workers that this one started follow by their own pipes
