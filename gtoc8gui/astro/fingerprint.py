"""A digest of everything that a kernel is compiled from, in whichever file that is."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def fingerprint(function: Callable[..., Any]) -> str:
    """Changes with its code, its constants and the kernels it calls, but not with comments."""
    digest = hashlib.sha256()
    for part in _parts(function, function.__module__.partition(".")[0], set()):
        digest.update(part.encode() + b"\0")
    return digest.hexdigest()


def _parts(value: Any, package: str, seen: set[FunctionType]) -> Iterator[str]:
    value = inspect.unwrap(value) if callable(value) else value
    if isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, tuple):
        yield f"{getattr(value, '_fields', '')} {len(value)}"
        for item in value:
            yield from _parts(item, package, seen)
    elif isinstance(value, frozenset):  # its order differs between processes
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, type):
        record = getattr(value, "_fields", ""), getattr(value, "_field_defaults", "")
        yield f"{value.__module__}.{value.__qualname__} {record}"
    elif isinstance(value, FunctionType) and value.__module__.partition(".")[0] == package:
        yield from _function_parts(value, package, seen)
    else:
        yield getattr(value, "__name__", None) or repr(value)


def _function_parts(function: FunctionType, package: str, seen: set[FunctionType]) -> Iterator[str]:
    yield f"{function.__module__}.{function.__qualname__}"
    if function in seen:
        return
    seen.add(function)
    if "inlined" in vars(function):
        yield "inlined"
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _parts((function.__defaults__, enclosed), package, seen)
    for code in _with_inner_code(function.__code__):
        yield f"{code.co_code.hex()} {code.co_names} {code.co_varnames}"
        constants = (x for x in code.co_consts if not isinstance(x, CodeType))
        undocumented = (None if x is function.__doc__ else x for x in constants)
        yield from _parts(tuple(undocumented), package, seen)
        yield from _parts(tuple(_named(code, function.__globals__, package)), package, seen)


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def _named(code: CodeType, scope: dict[str, Any], package: str) -> Iterator[Any]:
    """The globals that the code names, and what it takes from the package's own modules."""
    for value in (scope[name] for name in code.co_names if name in scope):
        yield value
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield from (vars(value)[name] for name in code.co_names if name in vars(value))
