"""The two places where a campaign's runs are done. Both yield each outcome as it arrives.

Each calls `function(*arguments, listener=...)`. The function must hand that listener to its search:
on a cluster, this is how a cancel reaches it.
"""

import queue
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.cluster import CONNECT_S, GONE, connected, while_wanted
from gtoc8gui.jobs.worker import Failed, Finished, Outcome, Worker

ATTEMPTS = 2
_POLL_S = 0.1
_NO_WORKERS = "Waiting: the scheduler has no workers. Start one with `dask worker {}`"

Tasks = Mapping[str, tuple[Any, ...]]
"""The arguments of each call, by a name for it."""
Outcomes = Generator[tuple[str, Any], None, None]


@dataclass(frozen=True)
class Lost:
    """The outcome of a call that crashed, or whose workers kept dying."""

    reason: str


def on_this_machine(function: Callable[..., Any], tasks: Tasks, workers: int) -> Outcomes:
    waiting, attempts = deque(tasks), Counter[str]()
    running: dict[str, Worker] = {}
    ended: queue.Queue[tuple[str, Outcome]] = queue.Queue()

    def hear(name: str, outcome: Outcome) -> None:
        ended.put((name, outcome))

    try:
        while waiting or running:
            while waiting and len(running) < workers:
                name = waiting.popleft()
                attempts[name] += 1
                running[name] = Worker(_unheard, (function, *tasks[name]), partial(hear, name))
            try:
                name, outcome = ended.get(timeout=_POLL_S)  # on Windows, Ctrl-C ends no wait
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


def _unheard(function: Callable[..., Any], *arguments: Any, listener: object) -> Any:
    """Only the outcome is wanted, so progress is not sent between the processes."""
    return function(*arguments, listener=lambda event: None)


def on_cluster(
    function: Callable[..., Any],
    tasks: Tasks,
    address: str,
    tell: Callable[[str], None],
) -> Outcomes:
    """The scheduler gives a dead worker's calls to the others by itself.

    `tell` gets a sentence on why no call can be under way, and "" once they can.
    """
    tell(f"Connecting to {address}")
    with connected(address) as cluster:
        cluster.count_workers()
        submit = partial(cluster.client.submit, while_wanted, function, pure=False)
        futures, told = {name: submit(*tasks[name]) for name in tasks}, None
        while futures:
            time.sleep(_POLL_S)
            done = [name for name, future in futures.items() if future.done()]
            waiting = "" if cluster.count_workers() else _NO_WORKERS.format(address)
            if waiting != told:
                tell(told := waiting)
            for name in done:
                if futures[name].cancelled():
                    raise InputError(GONE, address)
                try:
                    outcome = futures[name].result(timeout=CONNECT_S)
                except TimeoutError:
                    continue  # its worker died holding the result, so it is being done again
                except Exception as error:
                    outcome = Lost(f"{type(error).__name__}: {error}")
                del futures[name]
                yield name, outcome
