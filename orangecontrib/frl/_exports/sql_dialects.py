"""How each database differs, above all in giving a cell as text, as a number and as a moment.

A file can reach a database with many types: 1, 1.0 or true for a code; a date, a timestamp or text
for a day. So each dialect reads a cell through its text, which all types have.
"""

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from .._lists.spelling import NUMBER, PADDING

DialectName = Literal["standard", "sqlite", "postgresql", "duckdb", "mysql", "sqlserver", "spark"]

ONLY_NUMBER = f"'^{NUMBER.pattern}$'"
ZONE = " ?(Z|UTC|[-+][0-9:]+)$"
HAS_ZONE = f"'[0-9]:[0-9:.]+{ZONE}'"
#: Orange reads 2022-10 as the first of that month.
WITH_DAY = "CASE WHEN LENGTH({text}) = 7 THEN {text} || '-01' ELSE {text} END"


def enclosed(text: str, marks: str = "''") -> str:
    return marks[0] + text.replace(marks[1], 2 * marks[1]) + marks[1]


def _hex_if(unsafe: str, template: str) -> Callable[[str], str]:
    """For letters whose meaning in a string depends on the server's settings."""
    return lambda text: (
        template.format(text.encode().hex()) if re.search(unsafe, text) else enclosed(text)
    )


def _concat(parts: Sequence[str]) -> str:
    return f"CONCAT({', '.join(parts)})"


class Dialect(NamedTuple):
    """In a template, {cell} is the column, {known} says that it is no gap, and {boolean} is its
    number if it is true or false. Each may also name `raw`, `text`, `is_number` and `number`."""

    #: The marks around a name.
    quotes: str = '""'
    #: What no marks protect in a name.
    unsafe: str = "\0"
    raw: str = "CAST({cell} AS VARCHAR)"
    #: Without padding.
    text: str = f"TRIM({{raw}}, E{PADDING!r})"
    is_number: str = f"{{text}} ~ {ONLY_NUMBER}"
    number: str = "CAST({raw} AS DOUBLE PRECISION)"
    #: A cell of a numeric, a date and a time column. Text that is none must fail the query.
    quantity: str = "CASE WHEN {known} THEN COALESCE({boolean}, {number}) END"
    date: str = f"CAST({WITH_DAY} AS TIMESTAMP)"
    time: str = "CAST({text} AS TIME)"
    #: Literals.
    date_literal: str = "'{}'"
    time_literal: str = "'{}'"
    result: str = "{}"
    string: Callable[[str], str] = enclosed
    #: Whether a number needs an exponent to be read as a double, and not as a decimal.
    needs_exponent: bool = True
    concat: Callable[[Sequence[str]], str] = " || ".join
    substring: str = "SUBSTR"
    limit: str = "LIMIT {}"
    #: An item of an array, from 1, where `CASE x WHEN` would work out x again for each WHEN.
    item: str = ""


STANDARD = Dialect(needs_exponent=False)

# SQLite and MySQL take any text for a number or a date, and cannot raise an error but by a detour.
SQLITE_FAIL = "JSON_EXTRACT('1', 'no number or ISO date: ' || {cell})"
MYSQL_FAIL = "EXP(1000 + LENGTH({cell}))"
SPARK_FAIL = "RAISE_ERROR(CONCAT('No number or ISO date: ', {raw}))"
#: It knows a zone only as +02:00.
SQLITE_DATE = (
    "CASE WHEN LENGTH({text}) = 7 THEN {text} || '-01' "
    "WHEN {text} GLOB '*:*[-+][0-9][0-9]' THEN {text} || ':00' "
    "WHEN {text} GLOB '*:*[-+][0-9][0-9][0-9][0-9]' "
    "THEN SUBSTR({text}, 1, LENGTH({text}) - 2) || ':' || SUBSTR({text}, -2) "
    "ELSE REPLACE({text}, 'UTC', '') END"
)
#: The text of a FLOAT has six digits. If it is the cut in single precision, it means the shortest
#: such number. An ENUM's own number is its place, and far from its text.
MYSQL_QUANTITY = (
    "CASE WHEN {cell} + 0e0 = {number} OR ABS({cell} - {number}) > 1e-5 * ABS({number}) "
    "THEN {number} WHEN {cell} + 0e0 = {single} THEN {shortest} ELSE {cell} + 0e0 END"
)
MYSQL_DATE = (
    f"IF({{text}} REGEXP {HAS_ZONE}, SUBTIME(CAST(REGEXP_REPLACE({{text}}, '{ZONE}', '') "
    "AS DATETIME(6)), CAST(RPAD(REPLACE(REGEXP_SUBSTR({text}, '[-+][0-9:]+$|$'), ':', ''), 7, '0') "
    "+ 0 AS TIME)), "
    "CAST(IF(CHAR_LENGTH({text}) = 7, CONCAT({text}, '-01'), {text}) AS DATETIME(6)))"
)
#: The text of a TIMESTAMP is in the session's zone, and does not say so.
SPARK_DATE = (
    f"CASE WHEN TYPEOF({{cell}}) = 'timestamp' OR {{text}} RLIKE {HAS_ZONE} "
    "THEN TRY_CAST({cell} AS TIMESTAMP) "
    "ELSE TRY_CAST(CAST(TRY_CAST({text} AS TIMESTAMP_NTZ) AS STRING) || 'Z' AS TIMESTAMP) END"
)

DIALECTS = {
    "standard": STANDARD,
    "sqlite": Dialect(
        # In double quotes, it would take a name that it does not know for a string.
        quotes="``",
        raw="{cell}",
        text=f"TRIM({{cell}}, CHAR{tuple(map(ord, PADDING))})",
        is_number="CAST({cell} AS NUMERIC) = {cell}",
        number="CAST({cell} AS REAL)",
        quantity="CASE WHEN {is_number} THEN {number} "
        f"WHEN {{known}} THEN COALESCE({{boolean}}, {SQLITE_FAIL}) END",
        date=f"COALESCE(STRFTIME('%Y-%m-%d %H:%M:%f', {SQLITE_DATE}), {SQLITE_FAIL})",
        time=f"COALESCE(STRFTIME('%H:%M:%f', {{text}}), {SQLITE_FAIL})",
        needs_exponent=False,
    ),
    "postgresql": Dialect(
        date=f"CASE WHEN {{text}} ~ {HAS_ZONE} "
        f"THEN CAST({{text}} AS TIMESTAMPTZ) AT TIME ZONE 'UTC' ELSE {STANDARD.date} END",
        result="{}::float8",
        string=lambda text: ("E" if "\\" in text else "") + enclosed(text.replace("\\", "\\\\")),
        needs_exponent=False,
    ),
    "duckdb": Dialect(
        date=f"CASE WHEN REGEXP_MATCHES({{text}}, {HAS_ZONE}) "
        f"THEN MAKE_TIMESTAMP(EPOCH_US(CAST({{text}} AS TIMESTAMPTZ))) ELSE {STANDARD.date} END",
        item="[{items}][{place}]",
    ),
    # The usual collations of the next two ignore case and accents.
    "mysql": Dialect(
        quotes="``",
        # The text of a BIT(1) is a byte.
        raw="REPLACE(REPLACE(CONVERT({cell} USING utf8mb4) COLLATE utf8mb4_bin, "
        "_utf8mb4 X'00', '0'), _utf8mb4 X'01', '1')",
        text="REGEXP_REPLACE({raw}, '^[[:space:]]+|[[:space:]]+$', '')",
        is_number=f"{{text}} REGEXP {ONLY_NUMBER}",
        number="({text} + 0e0)",
        quantity=f"CASE WHEN {{is_number}} THEN {MYSQL_QUANTITY} "
        f"WHEN {{known}} THEN COALESCE({{boolean}}, {MYSQL_FAIL}) END",
        date=f"COALESCE({MYSQL_DATE}, CAST({MYSQL_FAIL} AS DATETIME))",
        time=f"COALESCE(CAST({{text}} AS TIME(6)), CAST({MYSQL_FAIL} AS TIME))",
        # MySQL, unlike MariaDB, would compare a time with a text as two texts.
        time_literal="CAST('{}' AS TIME(6))",
        string=_hex_if(r"\\", "_utf8mb4 X'{}'"),
        concat=_concat,
    ),
    "sqlserver": Dialect(
        quotes="[]",
        raw="CAST({cell} AS NVARCHAR(4000)) COLLATE Latin1_General_BIN2",
        text="LTRIM(RTRIM({raw}))",
        is_number="TRY_CAST(NULLIF({text}, '') AS FLOAT) IS NOT NULL",
        number="TRY_CAST({text} AS FLOAT)",
        # A float's text has only six digits here. A REAL that is the cut in single precision means
        # the shortest such number.
        quantity="CASE WHEN {known} THEN COALESCE({boolean}, "
        "CASE WHEN CAST({cell} AS FLOAT) = {single} THEN {shortest} ELSE CAST({cell} AS FLOAT) "
        "END) END",
        date="CAST({cell} AS DATETIMEOFFSET)",
        time="CAST({cell} AS TIME)",
        date_literal="CAST('{}' AS DATETIMEOFFSET)",
        # A backslash before a line break would join the lines.
        string=lambda text: "N" + re.sub(r"\\(?=[\r\n])", r"\\' + N'", enclosed(text)),
        concat=_concat,
        substring="SUBSTRING",
        limit="OFFSET 0 ROWS FETCH NEXT {} ROWS ONLY",
    ),
    "spark": Dialect(
        # In double quotes, a name is a string.
        quotes="``",
        # It puts a variable, or nothing, in place of ${name}, even within quotes.
        unsafe=r"\$\{",
        raw="CAST({cell} AS STRING)",
        text=f"BTRIM({{raw}}, CAST(X'{PADDING.encode().hex()}' AS STRING))",
        is_number=f"{{text}} RLIKE {ONLY_NUMBER}",
        number="TRY_CAST({text} AS DOUBLE)",
        # The planner keeps one branch, so that most numbers never become text.
        quantity="CASE WHEN TYPEOF({cell}) IN ('double', 'bigint', 'int', 'smallint', 'tinyint') "
        "THEN NANVL(CAST({cell} AS DOUBLE), NULL) "
        f"WHEN {{known}} THEN COALESCE({{number}}, {{boolean}}, {SPARK_FAIL}) END",
        date=f"COALESCE({SPARK_DATE}, {SPARK_FAIL})",
        # Its reader of CSV files puts today's date before a time.
        time="COALESCE(TRY_CAST('1970-01-01 ' || SUBSTRING_INDEX({text}, ' ', -1) "
        f"AS TIMESTAMP_NTZ), {SPARK_FAIL})",
        date_literal="CAST('{}Z' AS TIMESTAMP)",
        time_literal="CAST('1970-01-01 {}' AS TIMESTAMP_NTZ)",
        string=_hex_if(r"['\\]|\$\{", "CAST(X'{}' AS STRING)"),
        item="ELEMENT_AT(ARRAY({items}), {place})",
    ),
}
