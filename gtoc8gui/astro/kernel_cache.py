"""The files of compiled kernels, and news of those that are missing. It needs no numba."""

import contextlib
import functools
import hashlib
import os
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path

import platformdirs

_CHECKSUM_BYTES = 32
_listeners: list[Callable[[], None]] = []


@functools.cache
def cache_folder() -> str:
    """The folder of compiled kernels, or "" if it cannot be made. It may be full or read-only."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("gtoc8")
    folder = Path(root) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return ""
    return str(folder)


def entry_name(title: str, *made_from: object) -> str:
    return f"{title}-{hashlib.sha256(repr(made_from).encode()).hexdigest()[:24]}"


def read_entry(name: str) -> bytes | None:
    """None if it is missing or damaged."""
    try:
        content = Path(cache_folder(), name).read_bytes() if cache_folder() else b""
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def write_entry(name: str, payload: bytes) -> None:
    if not cache_folder():
        return
    draft = Path(cache_folder(), f"{secrets.token_hex(8)}.part")
    with contextlib.suppress(OSError):  # a full disk costs only the next start
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(draft.with_name(name))
        finally:
            draft.unlink(missing_ok=True)


@contextlib.contextmanager
def on_compiling(listener: Callable[[], None]) -> Iterator[None]:
    """Meanwhile, `listener` is called before each kernel is compiled, on whichever thread."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce_compiling() -> None:
    for listener in tuple(_listeners):
        listener()
