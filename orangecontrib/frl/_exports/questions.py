"""A list as one question for each column, which the calculator and the workbook both ask."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._lists.conditions import Column, Condition, holds
from .._lists.rules import RuleList
from .._lists.score import Band, CardLine, Extent, band_texts, partition


class Question(NamedTuple):
    column: str
    #: Each known value meets exactly one of these, and no condition of the list parts one.
    bands: list[Condition]
    texts: list[str]
    #: For each of the list's conditions on the column, the bands where it holds. A missing value
    #: is the one after the last.
    holding: dict[Condition, list[int]]


def questions(rule_list: RuleList) -> dict[str, Question]:
    by_column: dict[str, list[Condition]] = {}
    for condition in dict.fromkeys(rule_list.conditions):
        by_column.setdefault(condition.variable, []).append(condition)
    extents = {one.name: one for one in rule_list.form.extents}
    return {
        name: _question(own, extents.get(name, Extent(name))) for name, own in by_column.items()
    }


def _question(conditions: list[Condition], extent: Extent) -> Question:
    bands, truths = zip(*partition(conditions, partial(_truths, conditions)), strict=True)
    each = np.array([*truths, *_truths(conditions, Column(np.array([np.nan])))])
    # A new value is answered like the known ones that no condition names.
    line = CardLine(extent.name, tuple(Band(one, 0) for one in bands), 0, extent=extent)
    holding = {
        one: np.flatnonzero(own).tolist() for one, own in zip(conditions, each.T, strict=True)
    }
    return Question(extent.name, list(bands), band_texts(line), holding)


def _truths(conditions: list[Condition], column: Column) -> list[tuple[bool, ...]]:
    return list(zip(*(holds(one, column).tolist() for one in conditions), strict=True))
