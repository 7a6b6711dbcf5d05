"""Signs that a file was misread. They never stop a fit: each becomes a notice with its remedy."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator

from Orange.data import Table, Variable

from .._lists.columns import sources_of
from .._lists.spelling import NUMBER
from .._messages.notices import Grave
from .._messages.phrases import quoted
from .cell_texts import DATE, nearly_all, texts_in
from .misplaced_rows import misplaced_rows
from .remedies import LOOSE_NUMBER, TO_FEATURES, for_numbers, retyping, units_in

MOST_NOTICES = 10
#: Orange reads a column with more values as text. Fewer amounts, such as doses, are categories.
TEXT_FROM_VALUES, MANY_AMOUNTS = 100, 6

PLACEHOLDER = re.compile(r"n/?a|n\.a\.|nan|null|-+|–|\?+|#[a-z/0]+[!?]?", re.IGNORECASE)
#: UTF-8 read as a one-byte code page, or bytes that could not be read at all.
GARBLED = re.compile(
    "[ÃÂĂÐÑ√][\x80-\xbf\u0152-\u0192\u02c6-\u02dc\u2013-\u2122∂]|[\ufffd\x80-\x9f]"
)
#: Chinese, Cyrillic and others, read as a Western code page, give runs of these.
WESTERN = "[\xa1-\u017f\u0192\u02c6-\u02dd\u2013-\u2122]"
RUNS = re.compile(f"^{WESTERN}{{2,}}$|{WESTERN}{{4,}}")


def signs_of_misreading(data: Table) -> list[str]:
    if misplaced := misplaced_rows(data):
        return [Grave(misplaced)]  # the other signs would only be its effects
    domain = data.domain
    mended = {source for var in domain.attributes for source in sources_of(var)}
    texts = [var for var in domain.metas if var.is_string and var not in mended]
    categorical = [var for var in domain.attributes if var.is_discrete]
    classes = [var for var in domain.class_vars if var.is_discrete]
    notices = [
        *(Grave(notice) for var in classes for notice in _spelling_notices(var)),
        *_encoding_notice([*domain.variables, *texts]),
        *(notice for var in categorical for notice in _spelling_notices(var)),
        *(
            notice
            for var in domain.attributes
            if var.is_discrete and var not in mended
            for notice in _category_notices(var)
        ),
        *(notice for var in texts for notice in _text_notices(var, data)),
        *(notice for var in domain.metas for notice in _half_mended_notices(var)),
    ]
    if len(notices) > MOST_NOTICES:
        more = len(notices) - MOST_NOTICES + 1
        notices[-more:] = [f"There are {more:,} more signs that the file was misread."]
    return notices


def _encoding_notice(variables: list[Variable]) -> Iterator[str]:
    for var in variables:
        if "\ufeff" in var.name:
            yield (
                f"The name of the column '{var.name.strip(chr(0xFEFF))}' starts with an invisible "
                "byte-order mark, which exports would repeat. Rename it in Edit Domain."
            )
        garbled = next(filter(_is_garbled, [var.name, *getattr(var, "values", ())]), None)
        if garbled:
            yield (
                f"The column '{var.name}' has garbled letters, as in '{garbled}'. "
                "Load the file with CSV File Import, and choose its encoding there: UTF-8, or for "
                "Chinese, GB18030."
            )
            return


def _is_garbled(text: str) -> bool:
    def is_no_word(run: str) -> bool:
        is_word = run.isalpha() and (run[1:].islower() or run.isupper()) and len(run) < 6
        return not is_word and any(letter.isalpha() for letter in run)

    return bool(GARBLED.search(text)) or any(map(is_no_word, RUNS.findall(text)))


def _spelling_notices(variable: Variable) -> Iterator[str]:
    spellings = defaultdict(list)
    for value in variable.values:
        spellings[_plain(value)].append(value)
    alike = [values for values in spellings.values() if len(values) > 1]
    if alike:
        yield (
            f"In '{variable.name}', {'; '.join(map(quoted, alike[:3]))} differ only in case or "
            "spaces and count as different values. Give them one name in Edit Domain."
        )


def _category_notices(variable: Variable) -> Iterator[str]:
    values = Counter(value for value in variable.values if not PLACEHOLDER.fullmatch(value))
    # Bins such as 1, 2, 3+ are meant as categories.
    if len(values) < 3 or any(re.search(r"\d\+|[<>≤≥]", value) for value in values):
        return
    units = units_in(values)
    if not units or (len(units) == 1 and len(values) >= MANY_AMOUNTS):
        yield from _type_notices(variable, "is being used as categories", Counter(variable.values))


def _text_notices(variable: Variable, data: Table) -> Iterator[str]:
    cells, fate = (
        Counter(filter(None, texts_in(variable, data))),
        "was read as text and is not being used",
    )
    notices = list(_type_notices(variable, fate, cells))
    if not notices and TEXT_FROM_VALUES < len(cells) <= cells.total() / 3:
        notices.append(
            f"The column '{variable.name}' has {len(cells):,} different values, so it {fate}. "
            f"{retyping(variable, 'Categorical')} Risk List can put its values into sets."
        )
    yield from notices


def _type_notices(variable: Variable, fate: str, cells: Counter[str]) -> Iterator[str]:
    filled = Counter({text: n for text, n in cells.items() if not PLACEHOLDER.fullmatch(text)})
    if nearly_all(DATE, filled):
        yield (
            f"The column '{variable.name}' holds dates such as "
            f"'{min(filter(DATE.fullmatch, cells))}' but {fate}. "
            + retyping(variable, "Time, with that format,")
        )
    # With many different endings, they are codes.
    elif (
        nearly_all(LOOSE_NUMBER, filled)
        and len(units_in(filled)) <= 3
        and not all(map(NUMBER.fullmatch, cells))
    ):
        culprit, remedy = for_numbers(variable, cells)
        yield (
            f"The column '{variable.name}' is nearly all numbers but {fate}, "
            f"because '{culprit}' is not a number. {remedy}"
        )


def _half_mended_notices(variable: Variable) -> Iterator[str]:
    was_text = any(one.is_string and one.name == variable.name for one in sources_of(variable))
    if was_text and variable.is_primitive():
        yield (
            f"The column '{variable.name}' is no longer text, but is still a meta. "
            f"To use it, {TO_FEATURES}."
        )


def _plain(value: str) -> str:
    letters = unicodedata.normalize("NFKC", value).casefold()
    return re.sub(r"[\s\x00\u200b\ufeff]", "", letters)
