"""The form of a list: rules alone, or a score whose signs add up to points.

A score reads as a card to fill in, on which each column is looked up once and gives one figure.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby, pairwise, starmap
from typing import Any, NamedTuple

import numpy as np
from Orange.data import ContinuousVariable, StringVariable, Variable

from .._messages.phrases import counted
from .columns import ColumnReader
from .conditions import (
    SIGNS,
    Column,
    Condition,
    Conditions,
    Level,
    OneColumn,
    Sign,
    Test,
    as_points,
    bounds,
    columns_in,
    cut_text,
    describe,
    level_in,
    on_columns,
    red_flags,
    values_text,
)

#: Of all signs together.
MOST_POINTS = 1000
#: Where "any other" stands for no more values than this, they are named.
FEW_VALUES = 5


class Band(NamedTuple):
    """Some values of one column, and what they score."""

    condition: Condition
    points: float


class Extent(NamedTuple):
    """What a column held in training, which lets its line of the form read more plainly."""

    name: str
    #: A category's values; or, if all of its numbers were whole, the lowest and the highest.
    values: tuple[str, ...] = ()
    whole: tuple[float, ...] = ()


class CardLine(NamedTuple):
    """A line of the form. Each known value meets exactly one band, whose points may be 0.

    A sign that joins several columns has a line of its own, with no bands.
    """

    column: str
    bands: tuple[Band, ...]
    missing: float
    joined: Sign | None = None
    extent: Extent = Extent("")


#: Columns that say why each row has its probability, with their cells.
Explanation = list[tuple[Variable, np.ndarray]]


@dataclass(frozen=True)
class ListForm:
    """The form of a list that has rules alone."""

    signs: tuple[Sign, ...] = ()
    extents: tuple[Extent, ...] = field(default=(), compare=False)
    #: What such a list is called, what a person adds to it, and the method that learns it.
    name, entry, learner = "rule list", "rule", "risk"
    #: Whether its learner joins conditions on several columns.
    joins = True
    #: What stands above its rules in a table.
    heading = "Conditions"

    @property
    def points(self) -> float:
        """Of all signs together."""
        return sum(abs(sign.points) for sign in self.signs)

    @property
    def step(self) -> float:
        """The least by which two sums can differ."""
        return 0.5 if any(sign.points % 1 for sign in self.signs) else 1

    @property
    def sums(self) -> list[float]:
        """All that some of the signs add up to, rising. Not every one need be possible."""
        found: set[float] = {0}
        for sign in self.signs:
            found |= {as_points(one + sign.points) for one in found}
        return sorted(found)

    @cached_property
    def card(self) -> list[CardLine]:
        extents = {one.name: one for one in self.extents}
        return [
            item._replace(extent=extents.get(item.column, item.extent))
            for item in score_card(self.signs)
        ]

    def conditions_with(self, antecedents: Iterable[Conditions]) -> list[Condition]:
        """Those of the signs and of these rules that read a column."""
        tests = [sign.condition for sign in self.signs]
        return on_columns(tests + [test for rule in antecedents for test in rule])

    def entries(self, antecedents: Sequence[Conditions]) -> list[Conditions]:
        """What a search or a person chose: the rules, or a score's signs."""
        return list(antecedents)

    def with_entry(self, test: Test) -> "ListForm":
        """A score takes it as a sign whose points are still to be chosen."""
        return self

    def size_text(self, rules: int) -> str:
        return counted(rules, "rule")

    @property
    def how_to_add(self) -> str:
        return ""

    def rule_texts(self, antecedents: Sequence[Conditions]) -> list[str]:
        """One for each rule, and an empty one for the else."""
        return [*map(describe, antecedents), ""]

    def is_read_in_order(self, antecedents: Sequence[Conditions]) -> bool:
        """Otherwise the reader looks a total up."""
        return True

    def rule_keys(self, antecedents: Sequence[Conditions]) -> list[str]:
        """For each rule and the else, a text that changes when its meaning does."""
        return [" AND ".join(sorted(test.text() for test in rule)) for rule in (*antecedents, ())]

    def importances(self, explained: Sequence[float]) -> Sequence[float]:
        """Of its `entries`, given the variance that each rule explains."""
        return explained

    def explained(
        self,
        reader: ColumnReader,
        shown: "ListForm",
        rule_index: np.ndarray,
        antecedents: Sequence[Conditions],
    ) -> Explanation:
        return []


@dataclass(frozen=True)
class Score(ListForm):
    """The form of a checklist: its rules are levels of the sum of its signs."""

    name, entry, learner = "checklist", "sign", "checklist"
    joins, heading = False, "Total"

    def entries(self, antecedents: Sequence[Conditions]) -> list[Conditions]:
        return [(sign.condition,) for sign in self.signs]

    def with_entry(self, test: Test) -> ListForm:
        return Score((*self.signs, Sign(test, 0)))

    def size_text(self, rules: int) -> str:
        return f"{counted(self.points, 'point')} in all, {counted(rules, 'rule')}"

    @property
    def how_to_add(self) -> str:
        card = self.card
        unless = ", unless its line says more" if any(item.missing for item in card) else ""
        has_or = any(item.joined and " OR " in item.column for item in card)
        either = (
            " Where a line says OR, one part that is known to hold is enough." if has_or else ""
        )
        has_gaps = any(map(_has_gaps, card))
        down = " Where a line has whole numbers only, round a fraction down." if has_gaps else ""
        return f"Add up one figure from each line. A missing value scores 0{unless}.{either}{down}"

    def rule_texts(self, antecedents: Sequence[Conditions]) -> list[str]:
        """As people say them, such as "6–7 points". A red flag stays as it is."""
        lowest, texts, above = sum(min(sign.points, 0) for sign in self.signs), [], math.inf
        for rule in (*antecedents, (Level(lowest),)):
            if (least := level_in(rule)) is None:
                texts.append(describe(rule))
                continue
            most = min(sum(max(sign.points, 0) for sign in self.signs), above - self.step)
            if above == math.inf and most > least:
                texts.append(f"{counted(least, 'point')} or more")
            elif most > least:
                texts.append(f"{least:g}{' to ' if least < 0 else '–'}{most:g} points")
            else:
                texts.append(counted(least, "point"))
            above = least
        return texts

    def is_read_in_order(self, antecedents: Sequence[Conditions]) -> bool:
        return bool(red_flags(antecedents))

    def rule_keys(self, antecedents: Sequence[Conditions]) -> list[str]:
        """A level's holds all signs."""
        signs = "; ".join(sorted(f"{one.condition.text()}: {one.points:g}" for one in self.signs))
        pairs = zip((*antecedents, ()), self.rule_texts(antecedents), strict=True)
        return [text if on_columns(rule) else f"{text} of {signs}" for rule, text in pairs]

    def importances(self, explained: Sequence[float]) -> Sequence[float]:
        return [abs(sign.points) for sign in self.signs]

    def explained(
        self,
        reader: ColumnReader,
        shown: "ListForm",
        rule_index: np.ndarray,
        antecedents: Sequence[Conditions],
    ) -> Explanation:
        """The form that is `shown` and the `antecedents` give the words."""
        places, texts = reasons(reader, self.signs, list(by_line(shown.signs)))
        reason = np.array(texts, object)[places]
        for at, rule in enumerate(antecedents):
            if level_in(rule) is None:
                reason[rule_index == at] = describe(rule)
        points = ContinuousVariable("Points", number_of_decimals=int(self.step < 1))
        return [(points, reader.total), (StringVariable("Reason"), reason)]


def form_of(signs: Sequence[Sign], is_score: bool = False) -> ListForm:
    """A score may be one before it has a sign."""
    return Score(tuple(signs)) if signs or is_score else ListForm()


def way_of(condition: Condition) -> int:
    """1 if it holds above a cut, -1 if below one, and else 0."""
    return (condition.low is not None) - (condition.high is not None)


def by_line(signs: Sequence[Sign]) -> dict[str, tuple[Sign, ...]]:
    """By the name of their column; or by their text, if they join several."""
    found: dict[str, list[Sign]] = {}
    for sign in signs:
        name, *others = columns_in([sign.condition])
        found.setdefault(sign.condition.text() if others else name, []).append(sign)
    return {name: tuple(own) for name, own in found.items()}


def score_card(signs: Sequence[Sign]) -> list[CardLine]:
    """The lines in the order of their first signs."""
    return [card_line(own) for own in by_line(signs).values()]


def card_line(signs: Sequence[Sign]) -> CardLine:
    """The line for signs that `by_line` put together. They may overlap."""
    first = signs[0].condition
    name, *others = columns_in([first])
    if others:
        return CardLine(first.text(), (), 0, Sign(first, sum(sign.points for sign in signs)))
    return CardLine(
        name,
        tuple(
            starmap(
                Band,
                partition(on_columns(sign.condition for sign in signs), partial(_points, signs)),
            )
        ),
        _points(signs, Column(np.array([np.nan])))[0],
    )


def _points(signs: Sequence[Sign], column: Column) -> list[float]:
    each = [sign.points * sign.condition.evaluate(OneColumn(column)) for sign in signs]
    return list(map(as_points, np.sum(each, axis=0).tolist()))


def partition(
    conditions: Sequence[Condition], result: Callable[[Column], Sequence[Any]]
) -> Iterator[tuple[Condition, Any]]:
    """A column's known values in the fewest parts within which the `result` is the same."""
    like = conditions[0]
    known = Condition(like.variable, like.kind, "known")
    if like.kind == "category":
        like = replace(known, whole_codes=any(one.whole_codes for one in conditions))
        names = tuple(dict.fromkeys(value for one in conditions for value in one.named_values))
        *each, other = result(Column(np.arange(len(names) + 1.0), names))
        for points in sorted(set(each) - {other}, reverse=True):
            yield _among(like, [n for n, p in zip(names, each, strict=True) if p == points]), points
        named = [name for name, points in zip(names, each, strict=True) if points != other]
        yield _among(like, named, negated=True), other
        return
    cuts = {cut for one in conditions for _, cut in bounds(one)}
    starts = sorted({-math.inf, *cuts, *(math.nextafter(cut, math.inf) for cut in cuts)})
    scored = zip(starts, result(Column(np.array(starts))), strict=True)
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
        yield _between(known, *ends), points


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


def signs_of(item: CardLine) -> list[Sign]:
    """Signs that give the item's points: a further step up is a further sign."""
    if item.joined is not None:
        return [item.joined]
    like = item.bands[0].condition
    known = Condition(like.variable, like.kind, "known", whole_codes=like.whole_codes)
    found: dict[Condition, float] = {}
    for way in (1, -1):
        bands = [Band(band.condition, max(way * band.points, 0)) for band in item.bands]
        for below, step in pairwise(sorted({0, *(band.points for band in bands)})):
            for condition in _reaching(known, bands, step):
                found[condition] = as_points(found.get(condition, 0) + way * (step - below))
    if item.missing:
        found[Condition(like.variable, like.kind, "missing")] = item.missing
    return [Sign(*pair) for pair in found.items()]


def _reaching(known: Condition, bands: Sequence[Band], step: float) -> Iterator[Condition]:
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


def choices(item: CardLine) -> list[tuple[str, float]]:
    """What a person picks one of, with its points. A missing value is named if it scores."""
    if item.joined is not None:
        return [("yes", item.joined.points), ("no", 0)]
    labels = list(zip(band_texts(item), (band.points for band in item.bands), strict=True))
    return [*labels, ("missing", item.missing)] if item.missing or len(labels) == 1 else labels


def band_texts(item: CardLine) -> list[str]:
    conditions = [band.condition for band in item.bands]
    if cuts := _whole_cuts(item):
        lowest, highest = item.extent.whole
        between = [_whole_range(low, high - 1) for low, high in pairwise(cuts)]
        first = (
            _whole_range(0, cuts[0] - 1) if lowest == 0 and cuts[0] <= 10 else f"under {cuts[0]}"
        )
        return [first, *between, f"{cuts[-1]}" if highest == cuts[-1] else f"{cuts[-1]} or more"]
    last, points = item.bands[-1]
    rest = [value for value in item.extent.values if value not in last.named_values]
    # If they scored, naming them would say that a new value does not.
    if last.negated and not points and 0 < len(rest) <= FEW_VALUES:
        conditions[-1] = _among(
            replace(last, value=None, values=()), sorted(rest, key=str.casefold)
        )
    return list(map(band_text, conditions))


def _whole_cuts(item: CardLine) -> list[int]:
    """Where each band but the first starts, if all of them can be written in whole numbers."""
    ends = [end for band in item.bands for end in bounds(band.condition)]
    if not item.extent.whole or any(
        sign not in (">=", "<") or cut % 1 or cut < 1 for sign, cut in ends
    ):
        return []
    return [int(cut) for sign, cut in ends if sign == ">="]


def _whole_range(low: int, high: int) -> str:
    return f"{low}" if low == high else f"{low}–{high}"


def extents_of(
    reader: ColumnReader, conditions: Iterable[Condition], has_numbers: bool
) -> tuple[Extent, ...]:
    """Only a score's form needs to know which numbers are whole."""
    found = []
    for name, kind in {
        one.variable: one.kind for one in conditions if has_numbers or one.kind == "category"
    }.items():
        cells, values = reader.column(name)
        ends = np.fmin.reduce(cells), np.fmax.reduce(cells)
        is_whole = (
            kind == "number" and np.isfinite(ends).all() and not (np.trunc(cells) < cells).any()
        )
        found.append(Extent(name, values, tuple(map(float, ends)) if is_whole else ()))
    return tuple(found)


def _has_gaps(item: CardLine) -> bool:
    """Whether a measurement could fall between two of its bands of whole numbers."""
    return bool(_whole_cuts(item)) and item.extent.whole[1] > 10


def reasons(
    reader: ColumnReader, signs: Sequence[Sign], names: Sequence[str]
) -> tuple[np.ndarray, list[str]]:
    """Which columns gave points, as in "age +2, smoker +1": each row's place among the texts."""
    columns = by_line(signs)
    each = np.column_stack([0 * reader.total, *map(reader.points, columns.values())])[:, 1:]
    places = np.zeros(len(each), np.int64)
    for column in each.T:  # np.unique over whole rows takes ten times as long
        halves = (2 * (column - column.min(initial=0))).astype(int)
        places = places * (halves.max(initial=0) + 1) + halves
        places = (np.cumsum(np.bincount(places) > 0) - 1)[places]
    distinct = np.empty((places.max(initial=-1) + 1, len(columns)))
    distinct[places] = each
    texts = [
        ", ".join(f"{name} {points:+g}" for name, points in zip(names, row, strict=True) if points)
        for row in distinct.tolist()
    ]
    return places, [text or "no points" for text in texts]
