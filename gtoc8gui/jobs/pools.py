"""The two places where a campaign's runs are done. Both yield each outcome as it arrives."""

import queue
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.worker import Failed, Finished, Outcome, Worker

ATTEMPTS = 2
_POLL_S, _CONNECT_S = 0.1, 10

Tasks = Mapping[str, tuple[Any, ...]]
"""The arguments of each call, by a name for it."""
Outcomes = Generator[tuple[str, Any], None, None]


@dataclass(frozen=True)
class Lost:
    """The outcome of a call that crashed, or whose workers kept dying."""

    reason: str


def on_this_machine(
    function: Callable[..., Any], tasks: Tasks, workers: int, cancel: threading.Event
) -> Outcomes:
    waiting, attempts = deque(tasks), Counter[str]()
    running: dict[str, Worker] = {}
    ended: queue.Queue[tuple[str, Outcome]] = queue.Queue()

    def hear(name: str, outcome: Outcome) -> None:
        ended.put((name, outcome))

    try:
        while (waiting or running) and not cancel.is_set():
            while waiting and len(running) < workers:
                name = waiting.popleft()
                attempts[name] += 1
                running[name] = Worker(function, tasks[name], partial(hear, name))
            try:
                name, outcome = ended.get(timeout=_POLL_S)
            except queue.Empty:
                continue
            del running[name]
            if isinstance(outcome, Finished):
                yield name, outcome.value
            elif attempts[name] < ATTEMPTS:
                waiting.append(name)
            else:
                yield name, Lost(outcome.reason if isinstance(outcome, Failed) else "stopped")
    finally:
        for worker in running.values():
            worker.close()


def on_cluster(
    function: Callable[..., Any], tasks: Tasks, address: str, cancel: threading.Event
) -> Outcomes:
    """The scheduler gives a dead worker's calls to the others by itself."""
    with _connect(address) as client:
        futures = {name: client.submit(function, *tasks[name], pure=False) for name in tasks}
        while futures and not cancel.wait(_POLL_S):
            for name in [name for name, future in futures.items() if future.done()]:
                if futures[name].cancelled():
                    raise InputError("the scheduler went away; run again to resume", address)
                try:
                    outcome = futures[name].result(timeout=_CONNECT_S)
                except TimeoutError:
                    continue  # its worker died holding the result, so it is being done again
                except Exception as error:
                    outcome = Lost(f"{type(error).__name__}: {error}")
                del futures[name]
                yield name, outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask; install gtoc8 with its [cluster] extra") from None
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there ({error})", address) from None
