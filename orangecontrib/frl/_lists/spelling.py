"""What the text of a cell means. Prediction, the Python export and the SQL are all made from this.

Every storage type has a text, so a cell is read through that. The Python export copies functions
from here, so those use the standard library alone.
"""

import datetime
import math
import re
from collections.abc import Collection, Sequence

#: What Orange's reader takes for a missing value, and NaN as others write it.
GAPS = ("", "?", ".", "~", "NA", "nan", "NaN", "NAN", "Nan", "-nan", "NaT")
PADDING = " \t\r\n"
NUMBER = re.compile(r"[-+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]+)?")
#: The text of a boolean, in lower case.
BOOLEANS = {"false": 0.0, "true": 1.0}
#: Values that pandas or a database may turn into a boolean.
TRUTHS = BOOLEANS | {"no": 0.0, "yes": 1.0, "f": 0.0, "t": 1.0, "n": 0.0, "y": 1.0}
#: A date may be written as the first so many digits of a moment, if its year lies in this range.
NEW_YEAR, DATE_DIGITS, YEARS = "YYYY0101000000", (4, 8, 14), (1000, 3000)
DAY = 86_400

#: From a text, or the number that it says, to a column's value, or to None for a gap.
Spellings = dict[str | float, str | None]


def number_in(text: str) -> float | None:
    """The finite number that the whole text stands for, if any."""
    number = float(text) if NUMBER.fullmatch(text) else math.nan
    return number if math.isfinite(number) else None


def spellings(values: Sequence[str], truths: bool = True) -> Spellings:
    """For a column with these values. Later entries win, so an exact name beats all else."""
    bare = {value: value.strip(PADDING) for value in reversed(values)}
    words = [TRUTHS.get(text.lower()) for text in bare.values()]
    # Beside M, an F is no boolean.
    meanings = TRUTHS if truths and (None not in words or {0, 1} <= set(words)) else BOOLEANS
    numbers = {meanings.get(text.lower(), number_in(text)): one for one, text in bare.items()}
    return {
        # Longer codes would share a float.
        **{key: one for key, one in numbers.items() if key is not None and abs(key) < 2**53},
        **{text: value for value, text in bare.items()},
        **dict.fromkeys(GAPS),
        **{value: value for value in values},
    }


def true_value(values: Sequence[str]) -> str | None:
    """Of two values that mean no and yes, such as 0 and 1, the second."""
    meanings = {TRUTHS.get(one.strip(PADDING).lower(), number_in(one)): one for one in values}
    return meanings[1] if len(values) == 2 and meanings.keys() == {0, 1} else None


def value_in(text: str, table: Spellings) -> str | None:
    """The value that the text spells, or None for a gap. An unknown text stays as it is."""
    if text in table:
        return table[text]
    bare = text.strip(PADDING)
    number = BOOLEANS.get(bare.lower(), number_in(bare))
    return table.get(bare, text if number is None else table.get(number, text))


def spellings_for(named: Collection[str], values: Sequence[str]) -> Spellings:
    """Only what tells the named values, and gaps, from a column's other values."""
    table, wanted = spellings([*values, *named]), {None, *named}
    found = {key: value for key, value in table.items() if value in wanted}
    for text in sorted((key for key in table if isinstance(key, str)), key=len):
        if value_in(text, found) in wanted:
            found[text] = table[text]
    return found


def respelled(texts: Sequence[str], values: Sequence[str]) -> list[str | None]:
    """The value of each of a column's distinct texts."""
    if set(values).issuperset(texts):
        return list(texts)
    # In a column of 1 and 2, the 1 is no boolean.
    table = spellings(values, truths=set(map(number_in, texts)) <= {None, 0, 1})
    return [value_in(text, table) for text in texts]


def aligned(names: tuple[str, ...], known: tuple[str, ...]) -> tuple[str, ...]:
    """The names, with "1.0" respelled as "1" where only that is known, and the like."""
    pairs = zip(names, respelled(names, known), strict=True)
    return tuple(name if value is None else value for name, value in pairs)


def quantity_in(text: str) -> float:
    """A cell of a numeric column. Raises ValueError."""
    return float(BOOLEANS.get(text.strip(PADDING).lower(), text))


def seconds_in(text: str) -> float:
    """A date or time as seconds since 1970; without a zone it is in UTC. Raises ValueError."""
    text = re.sub(r" ?(Z|UTC)$", "+00:00", text.strip(PADDING))
    number = number_in(text)
    if number is not None:
        digits = f"{number:.0f}"
        if (
            number % 1
            or len(digits) not in DATE_DIGITS
            or not YEARS[0] <= int(digits[:4]) < YEARS[1]
        ):
            raise ValueError(text)
        text = str(datetime.datetime.strptime(digits + NEW_YEAR[len(digits) :], "%Y%m%d%H%M%S"))
    elif re.fullmatch(r"\d{4}-\d{2,3}", text):  # a month, or a day of the year
        text = str(datetime.datetime.strptime(text, "%Y-%m" if len(text) == 7 else "%Y-%j"))
    text = re.sub(r"^(?=\d\d?:)", "1970-01-01 ", text)
    text = re.sub(r"(?<=[ T])(?=\d:)", "0", text)
    when = datetime.datetime.fromisoformat(re.sub(r"(\.\d{6})\d+", r"\1", text))
    return when.replace(tzinfo=when.tzinfo or datetime.timezone.utc).timestamp()  # noqa: UP017


def time_in(text: str) -> float:
    """A time of day as seconds since midnight. pandas and Spark put a date before it."""
    return seconds_in(text) % DAY if ":" in text else float(text)
