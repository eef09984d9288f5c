"""Exit statuses. Only 0 and 1 say anything about a mission.

This module needs nothing but Python, so that it can report a broken install too.
"""

import contextlib
import os
import sys
import traceback
from typing import NoReturn

NOT_VALID, UNUSABLE_INPUT, INTERNAL_FAILURE = 1, 2, 3
INTERRUPTED, OUTPUT_CLOSED = 130, 141
"""As shells report SIGINT and SIGPIPE."""


def leave(status: int, message: str) -> NoReturn:
    with contextlib.suppress(OSError):
        print(message, file=sys.stderr)
    raise SystemExit(status)


def leave_without_verdict(error: BaseException) -> NoReturn:
    """After Ctrl-C, a closed pipe, or an error that nobody foresaw."""
    cause = error
    while isinstance(cause, SystemError) and cause.__cause__:  # how Ctrl-C comes out of numba
        cause = cause.__cause__
    if isinstance(cause, KeyboardInterrupt):
        leave(INTERRUPTED, "Interrupted.")
    if isinstance(error, BrokenPipeError):
        with contextlib.suppress(OSError):  # or Python would fail again on its last flush
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(OUTPUT_CLOSED)
    what = f"gtoc8 itself failed ({type(error).__name__}: {error})"
    leave(INTERNAL_FAILURE, f"{what}. This says nothing about the mission. {_details(error)}")


def _details(error: BaseException) -> str:
    """Where the traceback was saved, or else the traceback."""
    text = "".join(traceback.format_exception(error))
    try:
        import platformdirs

        path = platformdirs.user_log_path("gtoc8", False, ensure_exists=True) / "failure.log"
        path.write_text(text, "utf-8", "backslashreplace")
    except (ImportError, OSError):
        return f"\n{text}"
    return f"The details are in {path}"
