"""How each database is asked for a cell as text, as a number and as a moment.

A file can reach a database with many types: 1, 1.0 or true for a code; a date, a timestamp or text
for a day. So each dialect reads a cell through its text, which all types have.
"""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from .._lists.spelling import NUMBER, PADDING

DialectName = Literal["standard", "sqlite", "postgresql", "duckdb", "mysql", "sqlserver"]

#: AND alone would not keep a database from converting the text of a gap.
WHEN_KNOWN = "CASE WHEN {known} THEN {number} END"
WHEN_NUMBER = "CASE WHEN {is_number} THEN {number} END"
ONLY_NUMBER = f"'^{NUMBER.pattern}$'"
HAS_ZONE = "'[0-9]:[0-9:.]+ ?(Z|UTC|[-+][0-9:]+)$'"
#: Orange reads 2022-10 as the first of that month.
WITH_DAY = "CASE WHEN LENGTH({text}) = 7 THEN {text} || '-01' ELSE {text} END"
#: Orange reads a zone as +0200, and SQLite only as +02:00.
WITH_COLON = (
    "WHEN {text} GLOB '*:*[-+][0-9][0-9][0-9][0-9]' "
    "THEN SUBSTR({text}, 1, LENGTH({text}) - 2) || ':' || SUBSTR({text}, -2) ELSE"
)
ESCAPED_PADDING = repr(PADDING)


def enclosed(text: str, marks: str = "''") -> str:
    return marks[0] + text.replace(marks[1], 2 * marks[1]) + marks[1]


def _concat(parts: Sequence[str]) -> str:
    return f"CONCAT({', '.join(parts)})"


class Dialect(NamedTuple):
    """In a template, {cell} is the column, {known} that it is no gap, and others those above."""

    #: The marks around a name.
    quotes: str = '""'
    raw: str = "CAST({cell} AS VARCHAR)"
    #: Without padding.
    text: str = f"TRIM({{raw}}, E{ESCAPED_PADDING})"
    is_number: str = f"{{text}} ~ {ONLY_NUMBER}"
    number: str = "CAST({raw} AS DOUBLE PRECISION)"
    #: A cell of a numeric column. Text that is no number should fail, and must not be 0.
    quantity: str = WHEN_KNOWN
    date: str = f"CAST({WITH_DAY} AS TIMESTAMP)"
    time: str = "CAST({text} AS TIME)"
    #: Templates for literals.
    date_literal: str = "{}"
    result: str = "{}"
    #: Whether a backslash escapes depends on a server's settings, so none may stand in a string.
    string: Callable[[str], str] = enclosed
    #: Whether a number needs an exponent to be read as a double, and not as a decimal.
    needs_exponent: bool = True
    concat: Callable[[Sequence[str]], str] = " || ".join


DIALECTS = {
    "sqlite": Dialect(
        # In double quotes, it would take a name that it does not know for a string.
        quotes="``",
        raw="{cell}",
        text=f"TRIM({{cell}}, CHAR{tuple(map(ord, PADDING))})",
        is_number="CAST({cell} AS NUMERIC) = {cell}",
        number="CAST({cell} AS REAL)",
        quantity=WHEN_NUMBER,
        date=f"STRFTIME('%Y-%m-%d %H:%M:%f', {WITH_DAY.replace('ELSE', WITH_COLON)})",
        time="STRFTIME('%H:%M:%f', {text})",
        needs_exponent=False,
    ),
    "postgresql": Dialect(
        date=f"CASE WHEN {{text}} ~ {HAS_ZONE} "
        f"THEN CAST({{text}} AS TIMESTAMPTZ) AT TIME ZONE 'UTC' ELSE {Dialect().date} END",
        result="{}::float8",
        string=lambda text: "E" * ("\\" in text) + enclosed(text.replace("\\", "\\\\")),
        needs_exponent=False,
    ),
    "duckdb": Dialect(
        date=f"CASE WHEN REGEXP_MATCHES({{text}}, {HAS_ZONE}) "
        f"THEN MAKE_TIMESTAMP(EPOCH_US(CAST({{text}} AS TIMESTAMPTZ))) ELSE {Dialect().date} END",
    ),
    # The usual collations of the last two ignore case and accents.
    "mysql": Dialect(
        quotes="``",
        raw="CONVERT({cell} USING utf8mb4) COLLATE utf8mb4_bin",
        text="REGEXP_REPLACE({raw}, '^[[:space:]]+|[[:space:]]+$', '')",
        is_number=f"{{text}} REGEXP {ONLY_NUMBER}",
        number="({raw} + 0e0)",
        quantity=WHEN_NUMBER,
        date="CAST(IF(CHAR_LENGTH({text}) = 7, CONCAT({text}, '-01'), {text}) AS DATETIME(6))",
        time="CAST({text} AS TIME(6))",
        string=lambda text: (
            f"_utf8mb4 X'{text.encode().hex()}'" if "\\" in text else enclosed(text)
        ),
        concat=_concat,
    ),
    "sqlserver": Dialect(
        quotes="[]",
        raw="CAST({cell} AS NVARCHAR(4000)) COLLATE Latin1_General_BIN2",
        text="LTRIM(RTRIM({raw}))",
        is_number="TRY_CAST(NULLIF({text}, '') AS FLOAT) IS NOT NULL",
        # A float's text has only six digits here.
        number="CAST({cell} AS FLOAT)",
        date="CAST({cell} AS DATETIMEOFFSET)",
        time="CAST({cell} AS TIME)",
        date_literal="CAST({} AS DATETIMEOFFSET)",
        string=lambda text: "N" + enclosed(text),
        concat=_concat,
    ),
}
