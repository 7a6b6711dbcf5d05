"""Notices as Python warnings."""

import warnings
from collections.abc import Iterable


def warn(notices: Iterable[str], stacklevel: int = 3) -> None:
    for notice in notices:
        warnings.warn(notice, UserWarning, stacklevel=stacklevel)
