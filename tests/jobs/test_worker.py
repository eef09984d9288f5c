import multiprocessing
import os
import queue
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from gtoc8gui.jobs import worker as worker_module
from gtoc8gui.jobs.worker import Cancelled, Failed, Finished, Worker
from tests.jobs import worker_tasks

PATIENCE_S = 60


@pytest.fixture
def start():
    workers = []

    def start(task, *arguments):
        events = queue.Queue()
        workers.append(Worker(task, arguments, events.put))
        return workers[-1], lambda: events.get(timeout=PATIENCE_S)

    yield start
    for worker in workers:
        worker.close()
    assert not multiprocessing.active_children()


def wait_until_gone(*pids):
    def alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + PATIENCE_S
    while any(map(alive, pids)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_events_come_in_order_and_the_process_is_gone_before_the_outcome(start):
    worker, hear = start(worker_tasks.count_to, 3)
    assert [hear() for _ in range(4)] == [0, 1, 2, Finished(worker.pid)]
    assert worker.pid != os.getpid()
    assert not psutil.pid_exists(worker.pid)


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (worker_tasks.refuse, "the tank is too small"),
        (worker_tasks.crash, "unexpected ZeroDivisionError: division by zero"),
    ],
)
def test_an_error_becomes_a_reason(start, task, reason):
    assert start(task)[1]() == Failed(reason)


@pytest.mark.parametrize(
    "task", [worker_tasks.hand_in_when_interrupted, worker_tasks.search_in_parallel_on_windows]
)
def test_a_cancelled_task_may_hand_in_what_it_has(start, monkeypatch, task):
    monkeypatch.setattr(worker_module, "GRACE_S", PATIENCE_S)
    worker, hear = start(task)
    assert hear() == "waiting"
    worker.cancel()
    assert hear() == Finished("the best so far")


def test_a_cancel_before_the_process_is_up_still_ends_it(start):
    worker, hear = start(worker_tasks.hand_in_when_interrupted)
    worker.cancel()
    while (event := hear()) == "waiting":
        pass
    assert event in (Cancelled(), Finished("the best so far"))


def test_a_task_that_will_not_stop_is_killed_with_its_children(start):
    worker, hear = start(worker_tasks.ignore_interrupts_and_start_a_child)
    pids = hear()
    worker.cancel()
    assert hear() == Cancelled()
    wait_until_gone(*pids)


def test_a_death_is_reported(start):
    worker, hear = start(worker_tasks.hand_in_when_interrupted)
    hear()
    os.kill(worker.pid, signal.SIGKILL)
    assert hear() == Failed("the worker process died (Killed)")


@pytest.mark.parametrize(
    ("task", "processes"),
    [("ignore_interrupts_and_start_a_child", 2), ("ignore_interrupts_on_windows", 1)],
)
def test_a_worker_does_not_outlive_a_parent_that_is_killed(task, processes):
    script = (
        "import time; from tests.jobs import worker_tasks; from gtoc8gui.jobs.worker import Worker;"
        f"Worker(worker_tasks.{task}, (), lambda p: print(*p));"
        "time.sleep(600)"
    )
    command = [sys.executable, "-uc", script]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE) as parent:
        pids = [int(word) for word in parent.stdout.readline().split()]
        parent.kill()
    assert len(pids) == processes
    wait_until_gone(*pids)
