"""Notices as Python warnings, and the mark of a grave one."""

import warnings
from collections.abc import Iterable


class Grave(str):
    """A sign of misreading that spoils the whole list, and not just one column."""


def warn(notices: Iterable[str], stacklevel: int = 3) -> None:
    for notice in notices:
        warnings.warn(notice, UserWarning, stacklevel=stacklevel)
