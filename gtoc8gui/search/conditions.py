"""The conditions under which every search and every edit runs."""

from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


@contextmanager
def repeatable_and_interruptible() -> Iterator[None]:
    """One BLAS thread, so that sums come out the same on any number of cores."""
    try:
        with threadpool_limits(1):
            yield
    except SystemError as error:
        # Ctrl-C in a kernel that returns several arrays comes out of numba as this error.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
