"""Cells as the texts that the file held, and the steps that turn such texts into numbers."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np
from Orange.data import Table, Variable

from .._lists.conditions import number_text
from .._lists.spelling import NUMBER, number_in
from .._messages.notices import Notice, notice

#: A column is "nearly all" of a kind from this share of its filled cells.
NEARLY_ALL = 0.8

MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"(\d{{1,2}}[-/.] ?\d{{1,2}}[-/.] ?(\d\d){{1,2}}|\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}"
    rf"|\d{{1,2}}\.?[- ]{MONTH}[- ]\d{{2,4}}|{MONTH} \d{{1,2}},? \d{{4}})([ T,]+\d{{1,2}}:\d\d.*)?",
    re.IGNORECASE,
)
#: A number as people write it: other separators, a currency before it, a unit after it.
LOOSE_NUMBER = re.compile(
    r"[-+−(]?(?P<currency>[$€£¥₹]\s?|[A-Z]{3}\s)?-?(?P<digits>[.,]?\d([\d.,'’\s]*\d)?)([eE][-+]?\d+)?"
    r"(?P<unit>\s?([%$€£¥₹]|[°µA-Za-z]{1,8}(/[A-Za-z]{1,4}[23²³]?|[²³])?))?\)?"
)
#: Such as n/a, that a formula may list.
MOST_WORDS = 5


def texts_in(variable: Variable, data: Table) -> list[str]:
    cells = data.get_column(variable)
    if variable.is_discrete:
        return ["" if np.isnan(code) else variable.values[int(code)] for code in cells]
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def nearly_all(pattern: re.Pattern, cells: Counter[str]) -> bool:
    misses_left = (1 - NEARLY_ALL) * cells.total()
    for text, count in cells.items():
        misses_left -= count * (pattern.fullmatch(text) is None)
        if misses_left < -1e-9:
            return False
    return bool(cells)


def retyping(variable: Variable, code: str) -> Notice:
    """Edit Domain leaves a column that was text among the metas."""
    then = ", then move it to Features in Select Columns" if variable.is_string else ""
    return notice(code, then=then)


def units_in(cells: Iterable[str]) -> set[str]:
    found = filter(None, map(LOOSE_NUMBER.fullmatch, cells))
    return {
        unit for one in found if (unit := ((one["currency"] or "") + (one["unit"] or "")).strip())
    }


def for_numbers(variable: Variable, cells: Collection[str]) -> tuple[str, Notice]:
    """A cell that is not a number, and the remedy. Formula works whatever the file's format."""
    odd = sorted(cell for cell in cells if not NUMBER.fullmatch(cell))
    written = [cell for cell in odd if LOOSE_NUMBER.fullmatch(cell)]
    if not written:
        return odd[0], retyping(variable, "to_numeric")
    changes, example = _changes(written), written[0]
    for old, new in changes:
        example = example.replace(old, new)
    number = number_in(example.strip())
    words = sorted(set(odd) - set(written))
    if number is None or len(units_in(written)) > 1 or len(words) > MOST_WORDS:
        return written[0], notice("by_hand")
    name = re.sub(r"^(?=\d)|\W", "_", variable.name)  # as Formula spells it
    steps = "".join(
        f'.replace({json.dumps(old, ensure_ascii=old.isspace())}, "{new}")' for old, new in changes
    )
    # One cell that is no number would make Formula refuse the whole column.
    is_number = (
        f"{name} and {name} not in {json.dumps(words, ensure_ascii=False)}" if words else name
    )
    formula = f"float({name}{steps}) if {is_number} else nan"
    in_pandas = steps.replace(".replace", ".str.replace")
    return written[0], notice(
        "by_formula", formula=formula, steps=in_pandas, number=number_text(number)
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
    signs = [("−", "-"), ("(", "-"), (")", "")]
    if has_decimal_comma:
        signs.insert(0, (",", "."))
    return changes + [(old, new) for old, new in signs if any(old in cell for cell in cells)]
