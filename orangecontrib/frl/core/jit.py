"""How kernels are compiled, and the few machine instructions that they use directly."""

import contextlib
import gc
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types, version_info
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from .control import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])
Number = TypeVar("Number", int, float)

# Kernels allocate nothing, so they can do without reference counts, which threads would fight over.
# There is no fastmath: every machine must round alike.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_KERNEL: dict[str, Any] = {**_OPTIONS}
_HELPER: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
# The quicker pipelines fail on 0.62, so they run only where they were tested. Results are equal.
if version_info.short == (0, 68) and sys.platform != "darwin":
    from .pipelines import HelperPipeline, KernelPipeline

    _KERNEL["pipeline_class"], _HELPER["pipeline_class"] = KernelPipeline, HelperPipeline

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_VERSION = hashlib.sha256(_SOURCES).hexdigest()[:8]


class _Cache(FunctionCache):
    """Numba's cache, except that a damaged file or a full disk only costs a compilation."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with contextlib.suppress(Exception):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(*arguments)


def kernel(function: Function) -> Function:
    """Compile a function at its first call and keep the machine code for later processes."""
    # Numba notices a change in a kernel's own file, but not in the files of those it calls.
    function.__qualname__ += f"_{_VERSION}"
    dispatcher = njit(**_KERNEL)(function)
    # With no writable folder, each process compiles.
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """A function that only kernels may call. With no entry from Python, it compiles sooner."""
    return cast(Function, njit(**_HELPER)(function))


def inlined(function: Function) -> Function:
    """A helper that is compiled into its callers, so that their loops can be vectorised."""
    return cast(Function, njit(forceinline=True, **_HELPER)(function))


def uncompiled(function: Function) -> Function:
    """A helper that calls no other, for Python to call."""
    return cast(Function, function.py_func)  # type: ignore[attr-defined]


class _CompileListener(event.Listener):
    """Also rests the garbage collector, which would walk all of Orange's objects many times."""

    _resting = False

    def on_start(self, event: Any) -> None:
        Compiler.compiling += _is_ours(event)
        if Compiler.compiling and gc.isenabled():
            self._resting = True
            gc.disable()

    def on_end(self, event: Any) -> None:
        Compiler.compiling -= _is_ours(event)
        if self._resting and not Compiler.compiling:
            self._resting = False
            gc.enable()


def _is_ours(event: Any) -> bool:
    """Numba tells of everybody's code, and some of that has no module."""
    return str(getattr(event.data["dispatcher"], "__module__", "")).startswith(__package__)


event.register("numba:compile", _CompileListener())


@intrinsic
def _popcount(_context: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@intrinsic
def _product_less(_context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        a, b, c, d = (builder.zext(value, ir.IntType(128)) for value in arguments)
        return builder.icmp_unsigned("<", builder.mul(a, b), builder.mul(c, d))

    return types.boolean(types.int64, types.int64, types.int64, types.int64), generate


def _chooser(comparison: str) -> Callable[[Number, Number], Number]:
    @intrinsic
    def choose(_context: Any, a: Any, b: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            compare = builder.icmp_signed if kind == types.int64 else builder.fcmp_ordered
            first, second = arguments
            return builder.select(compare(comparison, second, first), second, first)

        kind = types.int64 if {a, b} == {types.int64} else types.float64
        return kind(kind, kind), generate

    return cast(Callable[[Number, Number], Number], choose)


#: `min` and `max` of two. Numba compiles its own anew for each type and each kind of caller.
smaller, larger = _chooser("<"), _chooser(">")
#: The number of set bits in a word. LLVM picks the vector, scalar or portable form for the CPU.
popcount = cast(Callable[[Any], int], _popcount)
#: a·b < c·d for counts, in 128 bits, so that neither rounding nor overflow decides.
product_less = cast(Callable[[int, int, int, int], bool], _product_less)
#: Numba compiles a callee again for an int32 or for a constant; this makes either a plain integer.
as_int = cast(Callable[[Any], int], np.int64)
