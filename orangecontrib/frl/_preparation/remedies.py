"""The steps that bring a misread column into use. Each is tested by following it."""

import json
import re
from collections.abc import Collection, Iterable

from Orange.data import Variable

from .._lists.conditions import number_text
from .._lists.spelling import NUMBER, number_in

#: A number as people write it: other separators, a currency before it, a unit after it.
LOOSE_NUMBER = re.compile(
    r"[-+−(]?(?P<currency>[$€£¥₹]\s?|[A-Z]{3}\s)?-?(?P<digits>[.,]?\d([\d.,'’\s]*\d)?)([eE][-+]?\d+)?"
    r"(?P<unit>\s?([%$€£¥₹]|[°µA-Za-z]{1,8}(/[A-Za-z]{1,4}[23²³]?|[²³])?))?\)?"
)
#: Such as n/a, that a formula may list.
MOST_WORDS = 5
TO_FEATURES = "move it to Features in Select Columns"


def retyping(variable: Variable, kind: str) -> str:
    """Edit Domain leaves a column that was text among the metas."""
    return (
        f"Change its type to {kind} in Edit Domain{f', then {TO_FEATURES}' * variable.is_string}."
    )


def units_in(cells: Iterable[str]) -> set[str]:
    found = filter(None, map(LOOSE_NUMBER.fullmatch, cells))
    return {
        unit for one in found if (unit := ((one["currency"] or "") + (one["unit"] or "")).strip())
    }


def for_numbers(variable: Variable, cells: Collection[str]) -> tuple[str, str]:
    """A cell that is not a number, and the remedy. Formula works whatever the file's format."""
    odd = sorted(cell for cell in cells if not NUMBER.fullmatch(cell))
    written = [cell for cell in odd if LOOSE_NUMBER.fullmatch(cell)]
    if not written:
        return odd[0], retyping(variable, "Numeric")
    changes, example = _changes(written), written[0]
    for old, new in changes:
        example = example.replace(old, new)
    number = number_in(example.strip())
    words = sorted(set(odd) - set(written))
    if number is None or len(units_in(written)) > 1 or len(words) > MOST_WORDS:
        return written[0], "Write them as plain numbers of one unit in the file, and reload it."
    name = re.sub(r"^(?=\d)|\W", "_", variable.name)  # as Formula spells it
    steps = "".join(
        f'.replace({json.dumps(old, ensure_ascii=old.isspace())}, "{new}")' for old, new in changes
    )
    # One cell that is no number would make Formula refuse the whole column.
    is_number = name + f" and {name} not in {json.dumps(words, ensure_ascii=False)}" * bool(words)
    return written[0], (
        f"In Formula, add a new Numeric variable with the expression float({name}{steps}) "
        f"if {is_number} else nan which reads that cell as {number_text(number)}."
    )


def _changes(cells: Collection[str]) -> list[tuple[str, str]]:
    """The replacements that leave plain numbers."""
    digits = [found["digits"] for found in map(LOOSE_NUMBER.fullmatch, cells) if found]
    has_decimal_comma = any(
        re.search(r",(\d\d?|\d{4,})$|\..*[,.]|^0?,|\d{4},", one) for one in digits
    )
    marks = {mark for one in digits for mark in re.findall(r"\D", one)}
    decimal = "," if has_decimal_comma else "."
    changes = [(text, "") for text in [*units_in(cells), *sorted(marks - {decimal})]]
    signs = [(",", ".")] * has_decimal_comma + [("−", "-"), ("(", "-"), (")", "")]
    return changes + [(old, new) for old, new in signs if any(old in cell for cell in cells)]
