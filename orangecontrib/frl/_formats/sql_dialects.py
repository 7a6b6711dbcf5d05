"""How each database is asked for a cell as text, as a number and as a moment.

A file can reach a database with many types: 1, 1.0 or true for a code; a date, a timestamp or text
for a day. So each dialect reads a cell through its text, which all types have.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

DialectName = Literal["standard", "sqlite", "postgresql", "duckdb", "mysql", "sqlserver"]


def enclosed(text: str, marks: str = "''") -> str:
    return marks[0] + text.replace(marks[1], 2 * marks[1]) + marks[1]


class Dialect(NamedTuple):
    #: The marks around a column's name.
    quotes: str
    #: Templates, where {cell} is the column and {text} is the first template filled in.
    text: str
    number: str
    date: str
    time: str
    #: Templates for literals.
    date_literal: str = "{}"
    result: str = "{}"
    #: Whether a backslash escapes depends on a server's settings, so none may stand in a string.
    string: Callable[[str], str] = enclosed
    #: Whether a number needs an exponent to be read as a double, and not as a decimal.
    needs_exponent: bool = False
    #: How it writes a boolean as text: false, then true.
    booleans: tuple[str, str] = ("0", "1")


HAS_ZONE = "'[0-9]:[0-9:.]+ ?(Z|UTC|[-+][0-9:]+)$'"
#: Orange reads 2022-10 as the first of that month.
WITH_DAY = "CASE WHEN LENGTH({text}) = 7 THEN {text} || '-01' ELSE {text} END"
#: Orange reads a zone as +0200, and SQLite only as +02:00.
WITH_COLON = (
    "WHEN {text} GLOB '*:*[-+][0-9][0-9][0-9][0-9]' "
    "THEN SUBSTR({text}, 1, LENGTH({text}) - 2) || ':' || SUBSTR({text}, -2) ELSE"
)

DIALECTS = {
    # In double quotes, SQLite would take a name that it does not know for a string.
    "sqlite": Dialect(
        "``",
        "TRIM({cell})",
        "CAST({cell} AS REAL)",
        f"STRFTIME('%Y-%m-%d %H:%M:%f', {WITH_DAY.replace('ELSE', WITH_COLON)})",
        "STRFTIME('%H:%M:%f', {text})",
    ),
    "postgresql": Dialect(
        '""',
        "TRIM(CAST({cell} AS TEXT))",
        "CAST({text} AS DOUBLE PRECISION)",
        f"CASE WHEN {{text}} ~ {HAS_ZONE} THEN CAST({{text}} AS TIMESTAMPTZ) AT TIME ZONE 'UTC' "
        f"ELSE CAST({WITH_DAY} AS TIMESTAMP) END",
        "CAST({text} AS TIME)",
        result="{}::float8",
        string=lambda text: "E" * ("\\" in text) + enclosed(text.replace("\\", "\\\\")),
        booleans=("false", "true"),
    ),
    "duckdb": Dialect(
        '""',
        "TRIM(CAST({cell} AS VARCHAR))",
        "CAST({text} AS DOUBLE)",
        f"CASE WHEN REGEXP_MATCHES({{text}}, {HAS_ZONE}) "
        "THEN MAKE_TIMESTAMP(EPOCH_US(CAST({text} AS TIMESTAMPTZ))) "
        f"ELSE CAST({WITH_DAY} AS TIMESTAMP) END",
        "CAST({text} AS TIME)",
        needs_exponent=True,
        booleans=("false", "true"),
    ),
    # The usual collations of the last two ignore case and accents.
    "mysql": Dialect(
        "``",
        "TRIM(CONVERT({cell} USING utf8mb4)) COLLATE utf8mb4_bin",
        "({text} + 0e0)",
        "CAST(IF(CHAR_LENGTH({text}) = 7, CONCAT({text}, '-01'), {text}) AS DATETIME(6))",
        "CAST({text} AS TIME(6))",
        string=lambda text: (
            f"_utf8mb4 X'{text.encode().hex()}'" if "\\" in text else enclosed(text)
        ),
        needs_exponent=True,
    ),
    "sqlserver": Dialect(
        "[]",
        "LTRIM(RTRIM(CAST({cell} AS NVARCHAR(4000)))) COLLATE Latin1_General_BIN2",
        # A float's text has only six digits here.
        "CAST({cell} AS FLOAT)",
        "CAST({cell} AS DATETIMEOFFSET)",
        "CAST({cell} AS TIME)",
        date_literal="CAST({} AS DATETIMEOFFSET)",
        string=lambda text: "N" + enclosed(text),
        needs_exponent=True,
    ),
}
