"""A checklist's signs as a form to fill in: each column is looked up once, and gives one figure."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from .columns import ColumnReader
from .conditions import (
    SIGNS,
    Column,
    Condition,
    Sign,
    bounds,
    cut_text,
    holds,
    values_text,
)

#: Of all signs together.
MOST_POINTS = 1000


class FormItem(NamedTuple):
    """A line of the form. Each known value meets exactly one band, whose points may be 0."""

    column: str
    bands: tuple[Sign, ...]
    missing: int


def way_of(condition: Condition) -> int:
    """1 if it holds above a cut, -1 if below one, and else 0."""
    return (condition.low is not None) - (condition.high is not None)


def by_column(signs: Sequence[Sign]) -> dict[str, tuple[Sign, ...]]:
    found: dict[str, list[Sign]] = {}
    for sign in signs:
        found.setdefault(sign.condition.variable, []).append(sign)
    return {name: tuple(own) for name, own in found.items()}


def score_card(signs: Sequence[Sign]) -> list[FormItem]:
    """The columns in the order of their first signs."""
    return [
        FormItem(name, tuple(_bands(own)), _points(own, Column(np.array([np.nan])))[0])
        for name, own in by_column(signs).items()
    ]


def _points(signs: Sequence[Sign], column: Column) -> list[int]:
    return np.sum([sign.points * holds(sign.condition, column) for sign in signs], axis=0).tolist()


def _bands(signs: Sequence[Sign]) -> Iterator[Sign]:
    like = signs[0].condition
    known = Condition(like.variable, like.kind, "known")
    if like.kind == "category":
        like = replace(known, whole_codes=any(sign.condition.whole_codes for sign in signs))
        names = tuple(dict.fromkeys(one for sign in signs for one in sign.condition.named_values))
        *each, other = _points(signs, Column(np.arange(len(names) + 1.0), names))
        for points in sorted(set(each) - {other}, reverse=True):
            yield Sign(
                _among(like, [n for n, p in zip(names, each, strict=True) if p == points]), points
            )
        named = [name for name, points in zip(names, each, strict=True) if points != other]
        yield Sign(_among(like, named, negated=True), other)
        return
    cuts = {cut for sign in signs for _, cut in bounds(sign.condition)}
    starts = sorted({-math.inf, *cuts, *(math.nextafter(cut, math.inf) for cut in cuts)})
    scored = zip(starts, _points(signs, Column(np.array(starts))), strict=True)
    firsts = [next(run) for _, run in groupby(scored, lambda pair: pair[1])]
    for (start, points), (end, _) in zip(firsts, [*firsts[1:], (math.inf, 0)], strict=True):
        low = (
            None
            if start == -math.inf
            else start
            if start in cuts
            else math.nextafter(start, -math.inf)
        )
        high = None if end == math.inf else end if end in cuts else math.nextafter(end, -math.inf)
        ends = (low, low not in (None, start), high, high not in (None, end))
        yield Sign(_between(known, *ends), points)


def _among(known: Condition, values: Sequence[str], negated: bool = False) -> Condition:
    if len(values) < 2:
        return (
            replace(known, operator="≠" if negated else "=", value=values[0]) if values else known
        )
    return replace(known, operator="not in" if negated else "in", values=tuple(values))


def _between(
    known: Condition, low: float | None, excluded: bool, high: float | None, included: bool
) -> Condition:
    if low == high:
        return known if low is None else replace(known, operator="=", number=low)
    return replace(
        known, operator="within", low=low, low_excluded=excluded, high=high, high_included=included
    )


def signs_of(item: FormItem) -> list[Sign]:
    """Signs that give the item's points: a further step up is a further sign."""
    like = item.bands[0].condition
    known = Condition(like.variable, like.kind, "known", whole_codes=like.whole_codes)
    found: dict[Condition, int] = {}
    steps = sorted({0, *(band.points for band in item.bands)})
    for below, step in pairwise(steps):
        for condition in _reaching(known, item.bands, step):
            found[condition] = found.get(condition, 0) + step - below
    if item.missing:
        found[Condition(like.variable, like.kind, "missing")] = item.missing
    return [Sign(*pair) for pair in found.items()]


def _reaching(known: Condition, bands: Sequence[Sign], step: int) -> Iterator[Condition]:
    """Conditions that do not overlap, for the values with at least `step` points."""
    if known.kind == "category":
        negated = bands[-1].points >= step
        named = (band for band in bands[:-1] if (band.points >= step) != negated)
        yield _among(known, sorted(v for one in named for v in one.condition.named_values), negated)
        return
    for reaches, run in groupby(bands, lambda band: band.points >= step):
        first, *others = (band.condition for band in run)
        last = others[-1] if others else first
        if reaches:
            low = first.low if first.number is None else first.number
            high = last.high if last.number is None else last.number
            included = last.high_included or last.number is not None
            yield _between(known, low, first.low_excluded, high, included)


def band_text(condition: Condition) -> str:
    """What stands beside the column's name."""
    if condition.operator == "known":
        return "any value"
    if condition.negated:
        return "any other"
    if condition.named_values:
        members = replace(condition, operator="in", value=None, values=condition.named_values)
        return values_text(members).removeprefix("in {").removesuffix("}")
    ends = [f"{SIGNS[sign]} {cut_text(cut, condition.kind)}" for sign, cut in bounds(condition)]
    return " to ".join([ends[0].removeprefix("≥ "), ends[1]]) if len(ends) == 2 else ends[0]


def choices(item: FormItem) -> list[tuple[str, int]]:
    """What a person picks one of, with its points. A missing value is named if it scores."""
    labels = [(band_text(band.condition), band.points) for band in item.bands]
    return labels + [("missing", item.missing)] * bool(item.missing)


def how_to_add(card: Sequence[FormItem]) -> str:
    unless = ", unless its line says more" * any(item.missing for item in card)
    return f"Add up one figure from each line. A missing value scores 0{unless}."


def reasons(reader: ColumnReader, signs: Sequence[Sign]) -> tuple[np.ndarray, list[str]]:
    """Which columns gave points, as in "age +2, smoker +1": each row's place among the texts."""
    columns = by_column(signs)
    each = np.column_stack([reader.points(own) for own in columns.values()])
    places = np.zeros(len(each), np.int64)
    for column in each.T:  # np.unique over whole rows takes ten times as long
        places = np.unique(places * (MOST_POINTS + 1) + column, return_inverse=True)[1]
    distinct = each[np.unique(places, return_index=True)[1]]
    texts = [
        ", ".join(f"{name} +{points}" for name, points in zip(columns, row, strict=True) if points)
        for row in distinct.tolist()
    ]
    return places, [text or "no points" for text in texts]
