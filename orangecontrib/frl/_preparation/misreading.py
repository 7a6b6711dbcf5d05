"""Signs that a file was misread. They never stop a fit: each becomes a notice with its remedy."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from Orange.data import Table, Variable

from .._messages.phrases import quoted

#: A column is "nearly all" of a kind from this share of its filled cells.
NEARLY_ALL = 0.8
MOST_NOTICES = 10
HEADER_ROWS = 10

NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
#: A number as people write it: other separators, a currency, a percent sign.
LOOSE_NUMBER = re.compile(r"[-+−(]?[$€£¥]?\s?[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?\s?[%$€£¥)]?")
MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"(\d{{1,2}}[-/.] ?\d{{1,2}}[-/.] ?(\d\d){{1,2}}|\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}"
    rf"|\d{{1,2}}\.?[- ]{MONTH}[- ]\d{{2,4}}|{MONTH} \d{{1,2}},? \d{{4}})([ T,]+\d{{1,2}}:\d\d.*)?",
    re.IGNORECASE,
)
PLACEHOLDER = re.compile(r"n/?a|n\.a\.|nan|null|-+|–|\?+|#[a-z/0]+[!?]?", re.IGNORECASE)
#: UTF-8 read as a one-byte code page, or bytes that could not be read at all.
GARBLED = re.compile(
    "[ÃÂĂÐÑ√][\x80-\xbf\u0152-\u0192\u02c6-\u02dc\u2013-\u2122∂]|[\ufffd\x80-\x9f]"
)
DEFAULT_NAME = re.compile(r"Feature \d+")


def signs_of_misreading(data: Table) -> list[str]:
    title = _title_notice(data)
    if title:
        return [title]  # the other signs would only be its effects
    domain = data.domain
    texts = [var for var in domain.metas if var.is_string]
    categorical = [var for var in domain.variables if var.is_discrete]
    notices = [
        *_encoding_notice([*domain.variables, *texts]),
        *(notice for var in categorical for notice in _category_notices(var, data)),
        *(notice for var in texts for notice in _text_notices(var, data)),
    ]
    if len(notices) > MOST_NOTICES:
        more = len(notices) - MOST_NOTICES + 1
        notices[-more:] = [f"There are {more:,} more signs that the file was misread."]
    return notices


def _title_notice(data: Table) -> str | None:
    columns = data.domain.variables + data.domain.metas
    unnamed = [
        var for var in columns if DEFAULT_NAME.fullmatch(var.name) and not var.is_continuous
    ][:50]
    remedy = "Remove it from the file, or skip its row in CSV File Import."
    if unnamed:
        found = [_header_cells(_texts(var, data)) for var in unnamed]
        for row in range(HEADER_ROWS):
            names = [cells[row] for cells in found if row in cells]
            if len(names) >= max(min(2, len(unnamed)), len(unnamed) / 2):
                return (
                    f"Columns such as '{unnamed[0].name}' hold what looks like a header "
                    f"({quoted(names, 3)}): there is probably a title row above it. {remedy}"
                )
    if columns and all(var.is_string for var in columns) and len(columns) <= 2:
        return (
            f"The whole file was read as text, under the name '{columns[0].name}': its separator "
            f"was not recognised, or there is a title row above the header. {remedy}"
        )
    return None


def _texts(variable: Variable, data: Table) -> list[str]:
    cells = data.get_column(variable)
    if variable.is_discrete:
        return ["" if np.isnan(code) else variable.values[int(code)] for code in cells]
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def _header_cells(cells: list[str]) -> dict[int, str]:
    """The top cells that stand out: one-off words above numbers, dates or repeated values."""
    counts = Counter(filter(None, cells))
    odd = {
        text
        for text, count in counts.items()
        if count == 1 and not (LOOSE_NUMBER.fullmatch(text) or DATE.fullmatch(text))
    }
    if len(odd) > (1 - NEARLY_ALL) * counts.total():
        return {}
    return {row: cell for row, cell in enumerate(cells[:HEADER_ROWS]) if cell in odd}


def _encoding_notice(variables: list[Variable]) -> Iterator[str]:
    for var in variables:
        if "\ufeff" in var.name:
            yield (
                f"The name of the column '{var.name.strip(chr(0xFEFF))}' starts with an invisible "
                "byte-order mark, which exports would repeat. Rename it in Edit Domain."
            )
        garbled = next(filter(GARBLED.search, [var.name, *getattr(var, "values", ())]), None)
        if garbled:
            yield (
                f"The column '{var.name}' has garbled letters, as in '{garbled}'. "
                "Choose the file's encoding in CSV File Import."
            )
            return


def _category_notices(variable: Variable, data: Table) -> Iterator[str]:
    spellings = defaultdict(list)
    for value in variable.values:
        spellings[_plain(value)].append(value)
    alike = [values for values in spellings.values() if len(values) > 1]
    if alike:
        yield (
            f"In '{variable.name}', {'; '.join(map(quoted, alike[:3]))} differ only in case or "
            "spaces and count as different values. Merge them in Edit Domain."
        )
    values = Counter(value for value in variable.values if not PLACEHOLDER.fullmatch(value))
    if variable in data.domain.class_vars or len(values) < 3:
        return
    if _nearly_all(DATE, values):
        yield _date_notice(variable, "is being used as categories", values)
    # Bins such as 1, 2, 3+ are meant as categories.
    elif _nearly_all(LOOSE_NUMBER, values) and not any(
        re.search(r"\d\+|[<>≤≥]", v) for v in values
    ):
        yield from _number_notice(variable, "is being used as categories", variable.values)


def _plain(value: str) -> str:
    letters = unicodedata.normalize("NFKC", value).casefold()
    return re.sub(r"[\s\x00\u200b\ufeff]", "", letters)


def _text_notices(variable: Variable, data: Table) -> Iterator[str]:
    cells = Counter(filter(None, _texts(variable, data)))
    filled = Counter({text: n for text, n in cells.items() if not PLACEHOLDER.fullmatch(text)})
    if _nearly_all(DATE, filled):
        yield _date_notice(variable, "was read as text and is not being used", filled)
    elif _nearly_all(LOOSE_NUMBER, filled):
        yield from _number_notice(variable, "was read as text and is not being used", cells)


def _nearly_all(pattern: re.Pattern, cells: Counter[str]) -> bool:
    misses_left = (1 - NEARLY_ALL) * cells.total()
    for text, count in cells.items():
        misses_left -= count * (pattern.fullmatch(text) is None)
        if misses_left < -1e-9:
            return False
    return bool(cells)


def _date_notice(variable: Variable, fate: str, cells: Iterable[str]) -> str:
    return (
        f"The column '{variable.name}' holds dates such as '{min(filter(DATE.fullmatch, cells))}' "
        f"but {fate}. Change its type to Time in Edit Domain."
    )


def _number_notice(variable: Variable, fate: str, cells: Iterable[str]) -> Iterator[str]:
    culprit = min((cell for cell in cells if not NUMBER.fullmatch(cell)), default=None)
    if culprit is not None:
        remedy = (
            "Set the decimal and grouping separators in CSV File Import."
            if LOOSE_NUMBER.fullmatch(culprit) and not culprit.replace(".", "", 1).isdigit()
            else "Change its type to Numeric in Edit Domain."
        )
        yield (
            f"The column '{variable.name}' is nearly all numbers but {fate}, "
            f"because '{culprit}' is not a number. {remedy}"
        )


def row_number_notices(data: Table, used: set[str]) -> list[str]:
    """Warn of each column in `used` that numbers the rows."""
    return [
        f"A rule uses '{var.name}', which looks like a row number and would say nothing about new "
        "rows. Make it a meta attribute with Select Columns."
        for var in data.domain.attributes
        if var.name in used and var.is_continuous and not var.is_time and _numbers_rows(var, data)
    ]


def _numbers_rows(variable: Variable, data: Table) -> bool:
    """Distinct whole numbers with few gaps; a sample or a fold leaves some."""
    cells = np.sort(data.get_column(variable))
    steps = np.diff(cells)
    whole = bool(np.isfinite(cells).all() and (cells == np.rint(cells)).all())
    return bool(len(cells) >= 20 and whole and steps.min() >= 1 and np.median(steps) <= 2)
