"""Hands functions to numba, with a cache that is never stale, heals itself and is quick to load.

numba's own cache notices a change only in a kernel's own file, and sets up the whole compiler
before it loads anything, which takes a second in every process.
"""

import contextlib
import functools
import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.types.containers import BaseTuple

from gtoc8gui.astro import kernel_cache
from gtoc8gui.astro.fingerprint import fingerprint

# There is no fast-math, because the same seed must give the same mission. Even fused
# multiply-adds round differently with the order in which kernels were compiled.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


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

    def _name(self, signature: Any, codegen: Any) -> str:
        tools = sys.version_info[:2], numba.__version__, codegen.magic_tuple(), _OPTIONS
        made_from = fingerprint(self._function), [_spelt_out(x) for x in signature], tools
        return kernel_cache.entry_name(self._function.__name__, *made_from)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(Exception):  # compiling is always right, only slower
            if payload := kernel_cache.read_entry(self._name(sig, target_context.codegen())):
                rtsys.initialize(target_context)
                return CompileResult._rebuild(target_context, *pickle.loads(payload))
        kernel_cache.announce_compiling()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # addresses mean nothing to another process
            kernel_cache.write_entry(self._name(sig, cres.codegen), dumps(cres._reduce()))


@global_compiler_lock
@functools.cache
def dispatcher(function: Callable[..., Any]) -> Any:
    compiled = numba.njit(function, forceinline="inlined" in vars(function), **_OPTIONS)
    compiled._cache = _Cache(function)
    return compiled
