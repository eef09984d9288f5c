"""The `kernel` decorator. numba is slow to import, so it waits for the first call of a kernel."""

import functools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])

_SMALL = 16
"""Numbers in an argument: a state or two, which plain Python flies in a millisecond."""


class _Interpreting(threading.local):
    small_calls = all_calls = False


_interpreting = _Interpreting()


def interpret_small_calls(wanted: bool) -> None:
    """Run them as plain Python on this thread, which must not wait for the compiler."""
    _interpreting.small_calls = wanted


@contextmanager
def interpreting() -> Iterator[None]:
    """Meanwhile this thread runs kernels as plain Python, which is hundreds of times slower."""
    before, _interpreting.all_calls = _interpreting.all_calls, True
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _interpreting.all_calls = before


def _is_small(argument: Any) -> bool:
    if isinstance(argument, tuple):
        return all(map(_is_small, argument))
    return getattr(argument, "size", 0) <= _SMALL


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._dispatcher: Any = None

    def _load(self) -> Any:
        from gtoc8gui.astro.compiling import dispatcher

        self._dispatcher = dispatcher(self._function)
        return self._dispatcher

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if _interpreting.all_calls:
            return self._function(*arguments, **named)
        if _interpreting.small_calls and _is_small((*arguments, *named.values())):
            with suppress(ArithmeticError, ValueError), interpreting():  # where numba gives NaN
                return self._function(*arguments, **named)
        return (self._dispatcher or self._load())(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks for when one kernel calls another."""
        return self._load()._numba_type_


def kernel(function: Function) -> Function:
    """Compile on first call. The result releases the GIL, and division by zero gives inf or NaN."""
    return cast(Function, _Kernel(function))


def inlined_kernel(function: Function) -> Function:
    """A kernel that is copied into its callers, where a call would cost as much as its work."""
    vars(function)["inlined"] = True
    return kernel(function)


def standalone_kernel(function: Function) -> Function:
    """A kernel that runs without numba once it is compiled. Other kernels cannot call it.

    It takes contiguous arrays, numbers and records of floats, makes no array, and returns an int.
    """
    with_numba = kernel(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> int:
        from gtoc8gui.astro import standalone

        result = standalone.call(function, arguments)
        return with_numba(*arguments) if result is None else result

    return cast(Function, call)
