"""How files and other programs write a cell."""

import math
import re

#: What Orange's reader takes for a missing value, and NaN as others write it.
MISSING_TEXTS = ("", "?", ".", "~", "NA", "nan", "NaN")
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
#: Words that pandas or a database may turn into a boolean.
TRUTHS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "t": 1.0, "f": 0.0}


def number_in(text: str) -> float | None:
    """The finite number that the whole text stands for, if any."""
    number = float(text) if NUMBER.fullmatch(text) else math.nan
    return number if math.isfinite(number) else None


def stored_as(value: str) -> float | None:
    """The number that a value of a categorical column may have become in another program."""
    return TRUTHS.get(value.lower(), number_in(value))


def aligned(names: tuple[str, ...], known: tuple[str, ...]) -> tuple[str, ...]:
    """The names, with "1.0" respelled as "1" where only that is known, and the other way round."""
    exact = set(known)
    if exact.issuperset(names):
        return names
    numbers = {number_in(value): value for value in reversed(known)}
    numbers.pop(None, None)
    return tuple(name if name in exact else numbers.get(number_in(name), name) for name in names)
