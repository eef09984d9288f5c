"""Hands functions to numba, with a cache that is never stale, heals itself and is quick to load.

numba's own cache notices a change only in a kernel's own file, and sets up the whole compiler
before it loads anything, which takes a second in every process.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.types.containers import BaseTuple

from gtoc8gui.astro.fingerprint import fingerprint

# There is no fast-math, because the same seed must give the same mission. Even fused
# multiply-adds round differently with the order in which kernels were compiled.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_CHECKSUM_BYTES = 32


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


def _spelt_out(kind: Any) -> str:
    """numba's name for a record leaves out its fields, whose order the machine code depends on."""
    if not isinstance(kind, BaseTuple):
        return str(kind)
    record = getattr(kind, "instance_class", tuple)
    return f"{record} {getattr(kind, 'fields', '')} {[_spelt_out(each) for each in kind]}"


class _Cache(NullCache):
    """A file for each kernel and signature. One that is missing or damaged is compiled again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _path(self, signature: Any, codegen: Any) -> Path:
        tools = sys.version_info[:2], numba.__version__, codegen.magic_tuple(), _OPTIONS
        key = repr((fingerprint(self._function), [_spelt_out(x) for x in signature], tools))
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return Path(cache_folder()) / f"{self._function.__name__}-{digest}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            content = self._path(sig, target_context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() != checksum:
                return None
            rtsys.initialize(target_context)
            return CompileResult._rebuild(target_context, *pickle.loads(payload))
        except Exception:  # compiling is always right, only slower
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses mean nothing to another process
            return
        path, payload = self._path(sig, cres.codegen), dumps(cres._reduce())
        draft = path.with_name(f"{secrets.token_hex(8)}.part")
        with contextlib.suppress(OSError):  # a full disk costs only the next start
            try:
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


@global_compiler_lock
@functools.cache
def dispatcher(function: Callable[..., Any]) -> Any:
    compiled = numba.njit(function, forceinline="inlined" in vars(function), **_OPTIONS)
    if cache_folder():
        compiled._cache = _Cache(function)
    return compiled
