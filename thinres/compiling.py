"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator like :func:`numba.njit`, whose loops let other threads run.

    The machine code is kept for the next process where numba finds a folder that it can write to.
    Elsewhere, as in a read-only install with no home folder, each process compiles afresh.
    """

    def compile_function(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:
            return numba.njit(nogil=True, **options)(function)

    return compile_function
