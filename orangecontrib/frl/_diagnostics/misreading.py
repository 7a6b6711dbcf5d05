"""Signs that a file was misread. They never stop a fit: each becomes a notice with its remedy."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from Orange.data import ContinuousVariable, Table, Variable

from .._lists.columns import advice_for, class_codes, is_from_frame, sources_of
from .._lists.outcomes import with_event_as_class
from .._lists.spelling import NUMBER
from .._messages.notices import Notice, NoticeError, notice
from .._messages.phrases import quoted
from .._rows.training import class_problem
from .cell_texts import (
    DATE,
    LOOSE_NUMBER,
    NEARLY_ALL,
    for_numbers,
    nearly_all,
    retyping,
    texts_in,
    units_in,
)

MOST_NOTICES = 10
#: Orange reads a column with more values as text. Fewer amounts, such as doses, are categories.
TEXT_FROM_VALUES, MANY_AMOUNTS = 100, 6

PLACEHOLDER = re.compile(r"n/?a|n\.a\.|nan|null|-+|–|\?+|#[a-z/0]+[!?]?", re.IGNORECASE)
LEADING_ZERO = re.compile(r"0\d{2,}")
#: UTF-8 read as a one-byte code page, or bytes that could not be read at all.
GARBLED = re.compile(
    "[ÃÂĂÐÑ√][\x80-\xbf\u0152-\u0192\u02c6-\u02dc\u2013-\u2122∂]|[\ufffd\x80-\x9f]"
)
#: Chinese, Cyrillic and others, read as a Western code page, give runs of these.
WESTERN = "[\xa1-\u017f\u0192\u02c6-\u02dd\u2013-\u2122]"
RUNS = re.compile(f"^{WESTERN}{{2,}}$|{WESTERN}{{4,}}")
HEADER_ROWS, TOP_ROWS, COLUMNS_LOOKED_AT = 10, 200, 50
DEFAULT_NAME = re.compile(r"Feature \d+")
DELIMITED = re.compile(r".*[,;|\t].*", re.DOTALL)


def signs_of_misreading(data: Table, groups: str | None = None) -> list[Notice]:
    if misplaced := misplaced_rows(data):
        return [misplaced]  # the other signs would only be its effects
    domain = data.domain
    mended = {source for var in domain.attributes for source in sources_of(var)}
    texts = [
        var for var in domain.metas if var.is_string and var not in mended and var.name != groups
    ]
    categorical = [var for var in domain.attributes if var.is_discrete]
    classes = [var for var in domain.class_vars if var.is_discrete]
    notices = [
        *(one for var in classes for one in _spelling_notices(var, "class_spellings")),
        *_encoding_notice([*domain.variables, *texts]),
        *(one for var in categorical for one in _spelling_notices(var, "spellings")),
        *(
            one
            for var in domain.attributes
            if var.is_discrete and var not in mended
            for one in _category_notices(var)
        ),
        *(one for var in texts for one in _text_notices(var, data)),
        *(one for var in domain.metas for one in _half_mended_notices(var)),
    ]
    if len(notices) > MOST_NOTICES:
        more = len(notices) - MOST_NOTICES + 1
        notices[-more:] = [notice("more_signs", count=more)]
    return notices


def _encoding_notice(variables: list[Variable]) -> Iterator[Notice]:
    for var in variables:
        if "\ufeff" in var.name:
            yield notice("byte_order_mark", var.name.strip("\ufeff"))
        garbled = next(filter(_is_garbled, [var.name, *getattr(var, "values", ())]), None)
        if garbled:
            yield notice("garbled", var.name, example=garbled)
            return


def _is_garbled(text: str) -> bool:
    def is_no_word(run: str) -> bool:
        is_word = run.isalpha() and (run[1:].islower() or run.isupper()) and len(run) < 6
        return not is_word and any(letter.isalpha() for letter in run)

    return bool(GARBLED.search(text)) or any(map(is_no_word, RUNS.findall(text)))


def _spelling_notices(variable: Variable, code: str) -> Iterator[Notice]:
    spellings = defaultdict(list)
    for value in variable.values:
        spellings[_plain(value)].append(value)
    alike = [values for values in spellings.values() if len(values) > 1]
    if alike:
        yield notice(code, variable.name, values="; ".join(map(quoted, alike[:3])))


def _category_notices(variable: Variable) -> Iterator[Notice]:
    values = Counter(value for value in variable.values if not PLACEHOLDER.fullmatch(value))
    # Bins such as 1, 2, 3+ are meant as categories.
    if len(values) < 3 or any(re.search(r"\d\+|[<>≤≥]", value) for value in values):
        return
    units = units_in(values)
    if not units or (len(units) == 1 and len(values) >= MANY_AMOUNTS):
        yield from _type_notices(variable, "is being used as categories", Counter(variable.values))


def _text_notices(variable: Variable, data: Table) -> Iterator[Notice]:
    cells, fate = (
        Counter(filter(None, texts_in(variable, data))),
        "was read as text and is not being used",
    )
    if notices := list(_type_notices(variable, fate, cells)):
        yield from notices
    elif TEXT_FROM_VALUES < len(filled := _filled(cells)) <= filled.total() / 3:
        remedy = retyping(variable, "to_categorical")
        yield notice("many_values", variable.name, count=len(filled), fate=fate, remedy=remedy)
    elif is_from_frame(data):  # in a frame, nobody has set the column aside
        yield notice("own_texts", variable.name)


def _filled(cells: Counter[str]) -> Counter[str]:
    return Counter({text: n for text, n in cells.items() if not PLACEHOLDER.fullmatch(text)})


def _type_notices(variable: Variable, fate: str, cells: Counter[str]) -> Iterator[Notice]:
    filled = _filled(cells)
    if nearly_all(DATE, filled):
        yield notice(
            "holds_dates",
            variable.name,
            example=min(filter(DATE.fullmatch, cells)),
            fate=fate,
            remedy=retyping(variable, "to_time"),
        )
    # With many different endings, or with leading zeros, they are codes.
    elif (
        nearly_all(LOOSE_NUMBER, filled)
        and len(units_in(filled)) <= 3
        and not all(map(NUMBER.fullmatch, cells))
        and not any(map(LEADING_ZERO.fullmatch, cells))
    ):
        culprit, remedy = for_numbers(variable, cells)
        yield notice("holds_numbers", variable.name, example=culprit, fate=fate, remedy=remedy)


def _half_mended_notices(variable: Variable) -> Iterator[Notice]:
    was_text = any(one.is_string and one.name == variable.name for one in sources_of(variable))
    if was_text and variable.is_primitive():
        yield notice("still_meta", variable.name)


def _plain(value: str) -> str:
    letters = unicodedata.normalize("NFKC", value).casefold()
    return re.sub(r"[\s\x00\u200b\ufeff]", "", letters)


def misplaced_rows(data: Table) -> Notice | None:
    return _title_notice(data) or _stray_notice(data)


def _title_notice(data: Table) -> Notice | None:
    columns = data.domain.variables + data.domain.metas
    unnamed = [  # isinstance, as is_continuous takes six times as long over a wide table
        var
        for var in columns
        if not isinstance(var, ContinuousVariable) and DEFAULT_NAME.fullmatch(var.name)
    ][:COLUMNS_LOOKED_AT]
    if unnamed:
        found = [_header_cells(texts_in(var, data)) for var in unnamed]
        for row in range(HEADER_ROWS):
            names = [cells[row] for cells in found if row in cells]
            if len(names) >= max(min(2, len(unnamed)), len(unnamed) / 2):
                return notice("title_row", unnamed[0].name, names=tuple(names))
    if 0 < len(columns) <= 2 and all(_holds_lines(var) for var in columns):
        return notice("one_column", columns[0].name)
    return None


def _holds_lines(variable: Variable) -> bool:
    """Orange makes categories of a short file's lines."""
    is_lines = variable.is_discrete and nearly_all(DELIMITED, Counter(variable.values))
    return bool(variable.is_string or is_lines)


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


def _stray_notice(data: Table) -> Notice | None:
    found = {row: words for row in _odd_rows(data) if (words := _stray_words(data, row))}
    if not found:
        return None
    numbers, words = " and ".join(f"{row + 1:,}" for row in found), next(iter(found.values()))
    rows, them = (f"Rows {numbers}", "them") if len(found) > 1 else (f"Row {numbers}", "it")
    return notice("stray_rows", rows=rows, words=tuple(words[:3]), them=them)


def _odd_rows(data: Table) -> list[int]:
    """The first few rows whose class is missing, or hardly ever seen."""
    class_var = data.domain.class_var
    if class_var is None or not class_var.is_discrete:
        return list(range(min(3, len(data))))
    classes = np.nan_to_num(class_codes(data), nan=len(class_var.values)).astype(int)
    is_odd = np.bincount(classes, minlength=len(class_var.values) + 1) <= 2
    is_odd |= [*(value == class_var.name for value in class_var.values), True]
    return list(map(int, np.flatnonzero(is_odd[classes])[:3]))


def _stray_words(data: Table, row: int) -> list[str]:
    """Of a row without a number: its words above numbers, or else above values that repeat."""
    columns = (*data.domain.class_vars, *data.domain.metas, *data.domain.attributes)[
        :COLUMNS_LOOKED_AT
    ]
    if len(data) < HEADER_ROWS or any(
        var.is_continuous and not np.isnan(data[row, var]) for var in columns
    ):
        return []
    top = data[[row, *(at for at in range(min(TOP_ROWS, len(data))) if at != row)]]
    texts = [texts_in(var, top) for var in columns if not var.is_continuous]
    if any(NUMBER.fullmatch(cells[0]) for cells in texts):
        return []
    odd = [(cells[0], Counter(filter(None, cells))) for cells in texts if 0 in _header_cells(cells)]
    above_numbers = any(nearly_all(LOOSE_NUMBER, cells) for _, cells in odd)
    is_stray = above_numbers or len(odd) >= max(2, len(texts) / 2)
    return sorted(dict(odd), key=lambda word: len(word) < 2) if is_stray else []


def check_table(data: object) -> None:
    if not isinstance(data, Table):
        raise TypeError(f"Expected an Orange Table, got {type(data).__name__}.")
    problem = class_problem(data.domain)
    if problem and not len(data):
        raise ValueError("The data has no rows.")
    if problem:
        # A misread file is a common cause.
        with advice_for(data):
            raise NoticeError(problem, *signs_of_misreading(data))


def followed_table(data: Table, column: str | None, has_horizon: bool) -> Table:
    """The checked table. With a horizon, it may come in the form of the survival add-on."""
    if has_horizon and isinstance(data, Table):
        data = with_event_as_class(data, column)
    check_table(data)
    return data
