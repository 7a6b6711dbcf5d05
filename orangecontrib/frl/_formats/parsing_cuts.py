"""Numbers, dates and times as they stand in a rule."""

import re
from contextlib import suppress

from Orange.data import Variable

from .._lists.conditions import Kind, kind_of, moment
from .._lists.spelling import NUMBER, number_in, seconds_in

TIME = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?"
TYPED_DATE = (
    rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}(?:[ T]{TIME})?(?: ?UTC|Z|[-+][0-9]{{2}}:[0-9]{{2}})?"
)
#: SQL puts a date in quotes.
TYPED_CUT = re.compile(f"{TYPED_DATE}|{TIME}|'(?:{TYPED_DATE}|{TIME})'|−?{NUMBER.pattern}")
#: Letters that are typed for digits.
SLIPS = str.maketrans("OolI", "0011")


def read_cut(text: str, kind: Kind) -> float | None:
    text = text.strip("'")
    number = number_in(text.replace("−", "-"))
    if kind == "number":
        return number
    if number is not None:
        # Only what no date can say is printed as seconds; a typed 2022 does not mean those.
        return number if moment(number) is None else None
    with suppress(ValueError):
        return seconds_in(text) if kind == "time" or not re.fullmatch(TIME, text) else None
    return None


def or_complaint(typed: str) -> str:
    has_or = re.search(r"(^|[\s)])or[\s(]", typed, re.I)
    return f"A rule cannot hold 'or', as in '{typed}'. Write two rules." if has_or else ""


def cut_complaint(typed: str, variable: Variable) -> str:
    kind, name = kind_of(variable), variable.name
    if kind == "category":
        return f"The column '{name}' is categorical, so it cannot be compared with {typed}."
    if words := or_complaint(typed):
        return words
    needed = {"number": "a number", "time": "a time such as 14:30"}.get(
        kind, "a date such as 2022-03-01"
    )
    guesses = _number_guesses(typed) if kind == "number" else _date_guesses(typed)
    nearest = [guess for guess in dict.fromkeys(guesses) if read_cut(guess, kind) is not None]
    hint = f" The nearest is {' or '.join(nearest)}." if nearest else ""
    return f"The column '{name}' needs {needed}, and '{typed}' is not one.{hint}"


def _number_guesses(typed: str) -> list[str]:
    found = re.search(r"-?[0-9][0-9OolI,.' ]*?(?=[0-9OolI]?[a-z]{2}|[^0-9OolI,.' ]|$)[0-9]?", typed)
    digits = re.sub(r"[' ]", "", found[0].translate(SLIPS)) if found else ""
    is_grouped = re.search(r",[0-9]{3}\b", digits)
    return [digits.replace(",", "")] * bool(is_grouped) + [
        re.sub(r"[,.]+", ".", digits).rstrip(".")
    ]


def _date_guesses(typed: str) -> list[str]:
    parts = [part.zfill(2) for part in re.findall(r"[0-9]+", typed)[:3]]
    if parts and len(parts[0]) == 4:
        return ["-".join([*parts, "01", "01"][:3])]
    if len(parts) == 3 and len(parts[2]) == 4:
        return [f"{parts[2]}-{parts[1]}-{parts[0]}", f"{parts[2]}-{parts[0]}-{parts[1]}"]
    return [":".join([*parts, "00"][:2])]
