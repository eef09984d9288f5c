"""Hands functions to numba, with a cache that is writable, never stale and quick to load.

numba notices a change only in a kernel's own file. The cache folder is therefore named after the
sources of `astro`, and a kernel elsewhere may call only kernels of `astro` or of its own file.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys


@functools.cache
def cache_folder() -> str:
    """A writable folder for compiled kernels, or "" if there is none."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    roots = (
        os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("gtoc8"),
        Path(tempfile.gettempdir()) / f"gtoc8-{os.getpid()}",
    )
    for root in roots:
        folder = Path(root) / f"kernels-{digest.hexdigest()[:12]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return ""


class _QuickCache(FunctionCache):
    """Loading a kernel needs only numba's runtime; its own cache first sets up the whole compiler.

    That takes a second in every process. After a miss, the compiler still sets itself up.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except (AttributeError, OSError):  # numba has changed inside, or the file is busy
            return super().load_overload(sig, target_context)


@global_compiler_lock
@functools.cache
def dispatcher(function: Callable[..., Any]) -> Any:
    """There is no fast-math, because the same seed must give the same mission.

    Even fused multiply-adds round differently with the order in which kernels were compiled.
    """
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    if cache_folder():
        shared_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, cache_folder()
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = shared_folder
    return compiled
