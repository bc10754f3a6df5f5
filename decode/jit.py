"""The three ways that a function is compiled.

No compiled function allocates: callers hand in the arrays. That lets numba's reference counting,
which would dominate the small calls, be switched off everywhere.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from decode.by_reference import by_reference
from decode.cache import kernel_folder
from decode.linking import RoutineCompiler
from decode.problem import Problem

Function = TypeVar("Function", bound=Callable[..., Any])

_EVERYWHERE: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

by_reference(Problem)  # here, so that the model can build one without loading numba

# An unsigned index as a number that may enter arithmetic: see `decode.problem`.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """An entry point for Python: cached on disk, and run without the interpreter's lock."""
    config: Any = numba.config
    callers_folder, config.CACHE_DIR = config.CACHE_DIR, str(kernel_folder())
    try:
        return _compiled(function, cache=True, nogil=True, forceinline=False)
    finally:
        config.CACHE_DIR = callers_folder


def routine(function: Function) -> Function:
    """Called by compiled code only. Unless told otherwise, numba would inline it into an `inline` caller."""
    return _compiled(function, no_cpython_wrapper=True, pipeline_class=RoutineCompiler, forceinline=False)


def inline(function: Function) -> Function:
    """A routine on the hot path, or one that a constant argument makes smaller."""
    return _compiled(function, no_cpython_wrapper=True, pipeline_class=RoutineCompiler, forceinline=True)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(**options, **_EVERYWHERE)(function)
    template_for = dispatcher.get_call_template
    # One compilation a function, instead of one for each mix of integer widths and constants.
    dispatcher.get_call_template = lambda kinds, named: template_for([_widened(k) for k in kinds], named)
    return cast(Function, dispatcher)


def _widened(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)
