"""The `kernel` decorator: numba compilation with a cache that is writable and never stale.

numba notices a change only in a kernel's own file. The cache folder is therefore named after the
sources of `astro`, and a kernel elsewhere may call only kernels of `astro` or of its own file.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])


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


def kernel(function: Function) -> Function:
    """Compile on first call. The result releases the GIL, and division by zero gives inf or NaN.

    There is no fast-math: even fused multiply-adds round differently with the order in which
    kernels were compiled, and the same seed must give the same mission.
    """
    shared_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = cache_folder()
    try:
        compiled = numba.njit(
            function,
            cache=bool(cache_folder()),
            nogil=True,
            error_model="numpy",
        )
    finally:
        numba.config.CACHE_DIR = shared_folder
    return cast(Function, compiled)
