"""A report as plain values, which a page of HTML and a widget both show."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np


class Series(NamedTuple):
    name: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "points", "dashed", "dotted"] = "line"
    #: The interval of each y.
    low: np.ndarray | None = None
    high: np.ndarray | None = None


class Chart(NamedTuple):
    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: Sequence[Series]


class ReportPart(NamedTuple):
    title: str
    sentences: Sequence[str]
    #: The header, then the rows.
    table: Sequence[Sequence[str]] = ()
    chart: Chart | None = None
    #: So many columns of the table hold words, and the rest figures.
    words: int = 1
