"""How the numeric loops are compiled: once, to disk, and free of the interpreter's lock."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Series are divided by their mean size first, so anything under this is rounding error.
TINY = 1e-9


def kernel(function: F) -> F:
    """numba's cache misses a change to a kernel called from another file: clear `__pycache__`."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # There is nowhere to write. A shared temporary folder will not do: the cache is code.
        return cast(F, numba.njit(**options)(function))


@contextmanager
def on_first_compile(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` if a kernel has to be compiled, which takes seconds, rather than loaded."""
    thread = threading.get_ident()  # numba tells every listener of every thread's work.

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told and threading.get_ident() == thread:
                self.told = True
                tell()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
