"""How kernels are compiled, and the few machine instructions that they use directly."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import event
from numba.extending import intrinsic

from .control import Compiler
from .numba_internals import HELPER_OPTIONS, KERNEL_OPTIONS, guard_cache

Function = TypeVar("Function", bound=Callable[..., Any])
Number = TypeVar("Number", int, float)

# There is no fastmath: every machine must round alike.
_KERNEL: dict[str, Any] = {"nogil": True, "error_model": "numpy", **KERNEL_OPTIONS}
_HELPER: dict[str, Any] = {**_KERNEL, **HELPER_OPTIONS}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_VERSION = hashlib.sha256(_SOURCES).hexdigest()[:8]


def kernel(function: Function) -> Function:
    """Compile a function at its first call and keep the machine code for later processes."""
    # Numba notices a change in a kernel's own file, but not in the files of those it calls.
    function.__qualname__ += f"_{_VERSION}"
    try:
        dispatcher = njit(cache=True, **_KERNEL)(function)
    except (RuntimeError, OSError):  # with no writable folder, each process compiles
        return cast(Function, njit(**_KERNEL)(function))
    guard_cache(dispatcher)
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
    def on_start(self, event: Any) -> None:
        Compiler.compiling += _is_ours(event)

    def on_end(self, event: Any) -> None:
        Compiler.compiling -= _is_ours(event)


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


def new_state(seed: int | None) -> np.ndarray:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@inlined
def uniform(state: np.ndarray) -> float:
    """The SplitMix64 generator. NumPy's own do not promise the same stream in every version."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53
