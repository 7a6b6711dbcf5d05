"""What a search returns. It needs no Numba: saved models carry a trace."""

import math
import time
from dataclasses import dataclass
from typing import Literal

MAX_TRACE_POINTS = 1000

#: Why a search ended. "settled": no move improved the list. "none": there was no search.
Ending = Literal["proof", "effort", "time", "memory", "iterations", "stopped", "settled", "none"]


@dataclass(frozen=True)
class Trace:
    """How a search went."""

    #: At each of `seconds`, the best objective so far and the lower bound.
    seconds: tuple[float, ...] = ()
    objective: tuple[float, ...] = ()
    lower_bound: tuple[float, ...] = ()
    #: Monte-Carlo only: for each of `iterations`, the candidates at each position of its list.
    iterations: tuple[int, ...] = ()
    candidates: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True)
class Outcome:
    antecedents: tuple[int, ...]
    objective: float
    lower_bound: float
    ending: Ending
    trace: Trace
    #: The prefixes whose children were counted.
    expanded: int


class Timeline:
    """A search's clock, and its record of the best objective and the bound."""

    def __init__(self, scale: float, time_limit: float | None) -> None:
        self._scale = scale
        self._start = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self._points: list[tuple[float, float, float]] = []

    def time_used(self) -> float:
        """The share of the time limit that has passed."""
        return (time.perf_counter() - self._start) / self._limit

    def record(self, best: float, bound: float, *, always: bool = False) -> None:
        values = (best / self._scale, min(bound, best) / self._scale)
        if always or not self._points or values != self._points[-1][1:]:
            if len(self._points) >= MAX_TRACE_POINTS:
                del self._points[1::2]
            self._points.append((time.perf_counter() - self._start, *values))

    def trace(self) -> Trace:
        seconds, objective, lower_bound = zip(*self._points, strict=True)
        return Trace(seconds, objective, lower_bound)
