"""Runs a kernel's machine code with llvmlite alone, for commands that are over in a second.

Importing numba and starting its runtime takes 0.4 s. Here numba is needed only to compile: it
wraps the kernel in a function of plain pointers and numbers, whose object code is then cached.
"""

import ctypes
import functools
import re
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import llvmlite
import numpy as np
from llvmlite import binding as llvm

from gtoc8gui.astro import kernel_cache
from gtoc8gui.astro.fingerprint import fingerprint

_ENTRY = "standalone_entry"
_NEVER_REACHED = re.compile(
    r"Py|NRT_(Free|MemInfo_call_dtor)$|numba_(gil_|unpickle|do_raise|runtime_build_excinfo)"
)
"""What numba links to for freeing its own arrays, and for a wrapper that is never called."""


class _ArrayKind(NamedTuple):
    dtype: str
    ndim: int


class _RecordKind(NamedTuple):
    record: Any
    fields: tuple[str, ...]


_Kind = _ArrayKind | _RecordKind | str


def call(function: Callable[..., int], arguments: tuple[Any, ...]) -> int | None:
    """None, with nothing done, where only numba can run it."""
    if sys.platform != "linux":  # elsewhere, machine code gets its mathematics through numba
        return None
    if (entry := _load(function, tuple(map(_kind_of, arguments)))) is None:
        return None
    # numba's convention: places for the result and for an exception come first.
    result, exception = ctypes.c_int64(), ctypes.c_void_p()
    plain = (value for argument in arguments for value in _flattened(argument))
    if entry(ctypes.byref(result), ctypes.byref(exception), *plain):
        raise RuntimeError(f"the kernel {function.__name__} raised an exception")
    return result.value


def _kind_of(argument: Any) -> _Kind:
    if isinstance(argument, np.ndarray):
        if not (argument.flags.c_contiguous and argument.flags.aligned and argument.dtype.isnative):
            raise TypeError("a standalone kernel takes only contiguous, native arrays")
        return _ArrayKind(argument.dtype.name, argument.ndim)
    if isinstance(argument, tuple):
        return _RecordKind(type(argument), argument._fields)  # type: ignore[attr-defined]
    return "int64" if isinstance(argument, int | np.integer) else "float64"


def _flattened(argument: Any) -> Iterator[Any]:
    if isinstance(argument, np.ndarray):
        yield ctypes.c_void_p(argument.ctypes.data)
        yield from map(ctypes.c_int64, argument.shape)
    elif isinstance(argument, tuple):
        yield from map(ctypes.c_double, argument)
    else:
        yield (ctypes.c_int64 if _kind_of(argument) == "int64" else ctypes.c_double)(argument)


@functools.cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _target_machine() -> Any:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=3, jit=True)


@functools.cache
def _load(function: Callable[..., int], kinds: tuple[_Kind, ...]) -> Any:
    made_from = fingerprint(function), kinds, llvmlite.__version__, _processor()
    name = kernel_cache.entry_name(function.__name__, *made_from)
    if (code := kernel_cache.read_entry(name)) is None:
        kernel_cache.announce_compiling()
        kernel_cache.write_entry(name, code := _object_code(function, kinds))
    if not code:
        return None
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    entry: Any = ctypes.CFUNCTYPE(ctypes.c_int32)(engine.get_function_address(_ENTRY))
    entry.engine = engine  # which owns the code
    return entry


def _object_code(function: Callable[..., int], kinds: tuple[_Kind, ...]) -> bytes:
    """Empty if it needs more than the C library, as when it makes an array."""
    wrapper = _wrapper(function, kinds)
    module = llvm.parse_assembly(wrapper.inspect_llvm())
    module.get_function(wrapper.native_name.removeprefix("cfunc.")).name = _ENTRY
    stubs = []
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration or symbol.name.startswith("llvm."):
            continue
        if not _NEVER_REACHED.match(symbol.name):
            if not hasattr(ctypes.CDLL(None), symbol.name):
                return b""
        elif symbol.is_function:
            stubs.append(f"define void @{symbol.name}() {{ unreachable }}")
        else:
            stubs.append(f"@{symbol.name} = global i64 0")
    module.link_in(llvm.parse_assembly("\n".join(stubs)))
    return _target_machine().emit_object(module)


def _wrapper(function: Callable[..., int], kinds: tuple[_Kind, ...]) -> Any:
    """A compiled function that takes what `_flattened` gives, and calls the kernel."""
    import numba

    from gtoc8gui.astro.compiling import dispatcher

    scope = {"__name__": __name__, "carray": numba.carray, "kernel": dispatcher(function)}
    parameters: dict[str, Any] = {}

    def declare(kind: Any, count: int = 1) -> str:
        names = [f"p{len(parameters) + n}" for n in range(count)]
        parameters.update(dict.fromkeys(names, kind))
        return ", ".join(names)

    def rebuilt(kind: _Kind) -> str:
        if isinstance(kind, _ArrayKind):
            pointer = declare(numba.types.CPointer(getattr(numba, kind.dtype)))
            return f"carray({pointer}, ({declare(numba.int64, kind.ndim)},))"
        if isinstance(kind, _RecordKind):
            scope[kind.record.__name__] = kind.record
            return f"{kind.record.__name__}({declare(numba.float64, len(kind.fields))})"
        return declare(getattr(numba, kind))

    arguments = ", ".join(map(rebuilt, kinds))
    wrapper = eval(f"lambda {', '.join(parameters)}: kernel({arguments})", scope)
    return numba.cfunc(numba.int64(*parameters.values()), error_model="numpy")(wrapper)
