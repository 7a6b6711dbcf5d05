"""A notice is an object: a code, its columns and some facts. Its words are made only to show it."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from string import Formatter
from typing import Any

from .notice_texts import FOR_SCRIPTS, TEXTS, Gravity
from .phrases import counted, percent, quoted

#: Words for the terms in a notice's text. A code among its keys replaces that whole text.
Vocabulary = Mapping[str, str]


class FRLWarning(UserWarning):
    """The category of every warning of this add-on.

    Examples
    --------
    >>> import warnings
    >>> from orangecontrib.frl import FRLWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", FRLWarning)
    """


@dataclass(frozen=True)
class Notice:
    #: A key of `TEXTS`.
    code: str
    columns: tuple[str, ...] = ()
    facts: tuple[tuple[str, Any], ...] = ()

    @property
    def gravity(self) -> Gravity:
        return TEXTS[self.code].gravity

    def words(self, vocabulary: Vocabulary = FOR_SCRIPTS) -> str:
        return _Writer(self, vocabulary).format(vocabulary.get(self.code, TEXTS[self.code].text))


def notice(code: str, *columns: str, **facts: Any) -> Notice:
    return Notice(code, tuple(map(str, columns)), tuple(facts.items()))


@dataclass(frozen=True)
class Term:
    """A fact that is itself a term of the vocabulary, such as the name of an argument."""

    name: str


def saved_notice(text: str) -> Notice:
    """A saved model holds only the words of its notices."""
    return notice("saved", text=text)


class _Writer(Formatter):
    """Facts are put in as they are, so a user's text is never read as a term."""

    def __init__(self, subject: Notice, vocabulary: Vocabulary) -> None:
        names = {"column": next(iter(subject.columns), ""), "columns": subject.columns}
        self._facts, self._vocabulary = names | dict(subject.facts), vocabulary

    def get_value(self, key: Any, args: Any, kwargs: Any) -> Any:
        return self._facts[key] if key in self._facts else self.format(self._vocabulary[key])

    def format_field(self, value: Any, spec: str) -> str:
        if isinstance(value, Notice):
            return value.words(self._vocabulary)
        if isinstance(value, Term):
            return self._vocabulary.get(value.name, value.name)
        if spec.startswith("#"):
            return counted(value, spec[1:])
        if spec.startswith("quoted"):
            return quoted(value, int(spec.removeprefix("quoted") or 5))
        return percent(value) if spec == "%" else format(value, spec)


class NoticeError(ValueError):
    """An error whose advice depends on where it is shown."""

    vocabulary: Vocabulary = FOR_SCRIPTS

    def words(self, vocabulary: Vocabulary) -> str:
        return "\n".join(in_words(self.args, vocabulary))

    def __str__(self) -> str:
        return self.words(self.vocabulary)


def in_words(notices: Iterable[Notice], vocabulary: Vocabulary = FOR_SCRIPTS) -> tuple[str, ...]:
    return tuple(one.words(vocabulary) for one in notices)


def gravest_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(dict.fromkeys(notices), key=lambda one: -one.gravity))


def notices_of(result: Any) -> tuple[Notice, ...]:
    """The objects behind the `notices` of a model or of another result, which are strings."""
    return getattr(result, "_notices", None) or tuple(map(saved_notice, result.notices))


def warn(texts: Iterable[str], stacklevel: int = 3) -> None:
    for text in texts:
        warnings.warn(text, FRLWarning, stacklevel=stacklevel)
