"""A Dask cluster that is fit for our work, and calls on it that stop when no longer wanted."""

import contextlib
import logging
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.versions import exact_version

CONNECT_S = 10
GONE = "the scheduler went away; run again to resume"
_NO_CERTIFICATES = (
    "a tls:// address needs certificates; set distributed.comm.tls.ca-file, client.cert and "
    "client.key in Dask's configuration"
)


class Cluster:
    """A connection to a scheduler that has this very version of gtoc8, as its workers must."""

    def __init__(self, client: Any, address: str) -> None:
        self.client, self._address = client, address
        self._checked: set[str] = set()
        try:
            version = client.run_on_scheduler(exact_version)
        except Exception as error:
            version = error
        self._require_same("the scheduler", version)

    def count_workers(self) -> int:
        """Those that have joined since the last call are checked."""
        try:
            workers = set(self.client.nthreads())
            new = sorted(workers - self._checked)
            versions = self.client.run(exact_version, workers=new, on_error="return") if new else {}
        except Exception:  # a broken connection comes out as many kinds, Exception itself too
            raise InputError(GONE, self._address) from None
        for worker, version in versions.items():
            if not isinstance(version, OSError):  # or else it has just left
                self._require_same(f"the worker {worker}", version)
                self._checked.add(worker)
        return len(workers)

    def _require_same(self, who: str, version: str | Exception) -> None:
        if version != exact_version():
            found = f"gtoc8 {version}"
            if isinstance(version, Exception):
                found = f"an older gtoc8 or none ({type(version).__name__}: {version})"
            cause = f"{who} has {found}, and this is version {exact_version()}"
            raise InputError(f"{cause}; install the same on every machine", self._address)


@contextlib.contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError("a cluster needs Dask; install gtoc8 with its [cluster] extra") from None
    with _without_dask_log():
        try:
            with warnings.catch_warnings(record=True) as heard:
                warnings.simplefilter("always", VersionMismatchWarning)
                client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except Exception as error:
            raise InputError(_why_no_connection(error), address) from None
        with client:
            for warning in heard:
                if warning.category is VersionMismatchWarning:
                    logging.getLogger(__name__).warning("Dask warns: %s", warning.message)
            yield Cluster(client, address)


def _why_no_connection(error: Exception) -> str:
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return _NO_CERTIFICATES
    cause = error.__cause__ or error
    return f"no Dask scheduler answers there ({type(cause).__name__}: {cause})"


@contextlib.contextmanager
def _without_dask_log() -> Iterator[None]:
    """Dask logs a traceback for each error that it also raises, and that we put into words."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


def while_wanted(function: Callable[..., Any], *arguments: Any) -> Any:
    """Runs on a worker. Dask cannot stop a thread, so the function's listener does.

    The scheduler cancels a client's calls when it disconnects, so this works after a kill too.
    """
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def listener(event: object) -> None:
        if task.state == "cancelled":
            raise KeyboardInterrupt

    try:
        return function(*arguments, listener=listener)
    except KeyboardInterrupt:  # which Dask would take as an order to shut the worker down
        raise RuntimeError("the run was stopped") from None
