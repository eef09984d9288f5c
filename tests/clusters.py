"""Real Dask schedulers and workers, which listen on this machine only."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
_PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


class LoopbackCluster:
    def __init__(self, folder):
        self._folder, self._processes = folder, []

    def start_scheduler(self, *options, code=ROOT):
        file = self._folder / "scheduler.json"
        self.scheduler = self._start(
            code, "scheduler", "--port", "0", "--scheduler-file", file, *options
        )
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return self.address

    def start_worker(self, code=ROOT):
        """`code` is the folder from which it imports gtoc8."""
        options = "--no-nanny", "--nthreads", "1", "--local-directory", self._folder
        return self._start(code, "worker", self.address, *options)

    def _start(self, code, *arguments):
        process = psutil.Popen(
            [sys.executable, "-m", "dask", *arguments, *_PRIVATE],
            env=os.environ | {"PYTHONPATH": str(code)},
            cwd=self._folder,
            stderr=subprocess.DEVNULL,
        )
        self._processes.append(process)
        return process

    def close(self):
        living = [process for process in self._processes if process.poll() is None]
        try:
            sockets = [socket for process in living for socket in process.net_connections()]
            assert {socket.laddr.ip for socket in sockets} <= {"127.0.0.1"}
        finally:
            for process in living:
                process.kill()
                process.wait()
