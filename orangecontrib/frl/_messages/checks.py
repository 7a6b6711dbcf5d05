"""Checks of arguments, with errors that name the argument and its range."""

import math
from collections.abc import Sequence
from numbers import Integral, Real

import numpy as np


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def check_number(
    name: str,
    value: object,
    low: float,
    high: float = math.inf,
    *,
    whole: bool = False,
    above: bool = False,
    also: Sequence[str | None] = (),
) -> None:
    """`value` must lie from `low` (or `above` it) to `high`, or be one of `also`."""
    if isinstance(value, str | None) and value in also:
        return
    if isinstance(value, Integral if whole else Real) and is_number(value):
        number = float(value)
        if math.isfinite(number) and (number > low if above else number >= low) and number <= high:
            return
    kind = "a whole number" if whole else "a number"
    if high == math.inf:
        span = f"above {low:g}" if above else f"of at least {low:g}"
    else:
        span = f"above {low:g} and at most {high:g}" if above else f"from {low:g} to {high:g}"
    others = "".join(f", or {other!r}" for other in also)
    raise ValueError(f"{name} must be {kind} {span}{others}; got {value!r}.")


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if not isinstance(value, str | bool | np.bool_) or value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}; got {value!r}.")


def check_weight(value: object, name: str = "weight", *, balanced: bool = True) -> None:
    """Within this range w is a fraction whose terms fit in 64 bits, to a float's precision."""
    also = ["balanced"] if balanced else []
    check_number(name, value, 0, above=True, also=also)
    check_number(name, value, 1e-9, 1e9, also=also)


def check_target(value: object) -> None:
    if not isinstance(value, str | None):
        raise ValueError(f"target must be the name of a class value, or None; got {value!r}.")
