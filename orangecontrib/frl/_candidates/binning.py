"""Bin each column, and list the candidate conditions on its bins."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from Orange.data import Variable

from .._lists.conditions import Condition, kind_of, on_values
from .._rows.training import Histogram, TrainingSet, histogram
from .cuts import class_windows, cut_points, round_cuts, special_codes
from .value_sets import Group, value_groups

#: A column with more values than this gets `≠` only for those that have enough support for `=`.
MAX_NEGATED_VALUES = 100
#: Comparing so many cells, which fit a cache, with each of so few cuts beats a binary search.
MANY_CELLS, FEW_CUTS = 1 << 16, 64

#: A condition holds for the codes from `first` to before `end`, but for `skip`. For a set of
#: values, `first` is its place in the binning's `groups`.
TEST = np.dtype(
    [
        ("column", np.int32),
        ("first", np.int32),
        ("end", np.int32),
        ("skip", np.int32),
        ("form", np.int8),
        ("positives", np.int64),
        ("negatives", np.int64),
    ]
)
AT_LEAST, BELOW, EQUAL, UNEQUAL, MISSING, KNOWN, CODE, SET = range(8)

#: A `TEST`'s first, end, skip and form.
Shape = tuple[int, int, int, int]
#: Whether conditions with these weights of positives and of negatives have enough support.
Enough = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Forms:
    """Which conditions to propose."""

    cuts: int
    intervals: bool = False
    negations: bool = False
    class_cuts: bool = False
    value_groups: bool = False
    #: "is not missing".
    known: bool = False
    #: Whether more copies of the rows may give other conditions.
    copies_count: bool = False
    long_sets: bool = False
    #: Cuts that survive storage in 32 bits.
    sturdy: bool = False
    #: Whether a numeric column's cuts come from the training set's `sample`.
    sampled: bool = False


def in_order_of(names: Sequence[str]) -> list[int]:
    """Ties go by name, so that the order of a table's columns and values decides nothing."""
    return sorted(range(len(names)), key=lambda at: (names[at].casefold(), names[at]))


@dataclass(frozen=True)
class Binning:
    """A numeric column's bins between `cuts`; or a categorical one's `values`, then all others.

    The last code is for missing cells.
    """

    variable: Variable
    cuts: tuple[float, ...] = ()
    values: tuple[int, ...] = ()
    #: Sets of codes; and for each bin that holds one special number alone, that number.
    groups: tuple[Group, ...] = ()
    specials: dict[int, float] = field(default_factory=dict)

    @property
    def missing(self) -> int:
        return len(self.cuts) + len(self.values) + 1

    def codes(self, cells: np.ndarray) -> np.ndarray:
        unknown = np.isnan(cells)
        if self.variable.is_discrete:
            lookup = np.full(len(self.variable.values) + 1, len(self.values))
            lookup[list(self.values)] = np.arange(len(self.values))
            codes = lookup[np.where(unknown, -1, cells).astype(np.int64)]
        elif len(self.cuts) <= FEW_CUTS and len(cells) > MANY_CELLS:
            codes = np.zeros(len(cells), np.uint8)
            for start in range(0, len(cells), MANY_CELLS):
                part = slice(start, start + MANY_CELLS)
                for cut in self.cuts:
                    codes[part] += (cells[part] >= cut).view(np.uint8)
        else:
            codes = np.searchsorted(self.cuts, cells, side="right")
        codes[unknown] = self.missing
        return codes

    def passes(self, test: np.void, codes: np.ndarray) -> np.ndarray:
        first, end, skip = int(test["first"]), int(test["end"]), int(test["skip"])
        if test["form"] == SET:
            members, negated = self.groups[first]
            return (np.isin(codes, members) != negated) & (codes != self.missing)
        inside = (codes >= first) & (codes < end)
        return inside if skip < 0 else inside & (codes != skip)

    def condition(self, test: np.void) -> Condition:
        name, kind, form = str(self.variable.name), kind_of(self.variable), test["form"]
        if form in (MISSING, KNOWN):
            return Condition(name, kind, "missing" if form == MISSING else "known")
        if kind == "category":
            single = ((test["skip"],), True) if form == UNEQUAL else ((test["first"],), False)
            codes, negated = self.groups[test["first"]] if form == SET else single
            values = [self.variable.values[self.values[code]] for code in codes]
            return on_values(self.variable, values, negated)
        if form == CODE:
            return Condition(name, kind, "=", number=self.specials[test["first"]])
        edges = (None, *self.cuts, None)
        return Condition(name, kind, "within", low=edges[test["first"]], high=edges[test["end"]])


def bin_column(
    training: TrainingSet, column: int, enough: Enough, forms: Forms
) -> tuple[Binning, np.ndarray]:
    """A column's binning, and as `TEST`s its conditions that have enough support."""
    variable = training.data.domain.attributes[column]
    if forms.sampled and variable.is_continuous:
        training = training.sample
    found = histogram(training, training.cells(column))._replace(copies_count=forms.copies_count)
    if variable.is_discrete:
        binning, shapes = _categories(variable, found, enough, forms)
    else:
        binning, shapes = _numbers(variable, found, forms)
    missing = binning.missing
    shapes.append((missing, missing + 1, -1, MISSING))
    if forms.known:
        shapes.append((0, missing, -1, KNOWN))
    tests = np.array([(column, *shape, 0, 0) for shape in shapes], TEST)
    counts = _counts_by_code(binning, found, training.totals)
    below = np.cumsum(counts, axis=1) - counts
    first = np.minimum(tests["first"], missing)
    covered = below[:, tests["end"]] - below[:, first] - counts[:, tests["skip"]]
    for at in np.flatnonzero(tests["form"] == SET):
        covered[:, at] = counts[:, :-1] @ binning.passes(tests[at], np.arange(missing + 1))
    tests["positives"], tests["negatives"] = covered
    # A condition that every row meets says nothing.
    return binning, tests[enough(*covered) & (covered.sum(axis=0) < sum(training.totals))]


def _counts_by_code(binning: Binning, found: Histogram, totals: tuple[int, int]) -> np.ndarray:
    """2 × codes, and one more column of zeros for a `skip` of -1."""
    codes, size = binning.codes(found.values), binning.missing + 2
    counts = np.array([np.bincount(codes, side, size) for side in found.counts], np.int64)
    counts[:, binning.missing] = totals - counts.sum(axis=1)
    return counts


def _numbers(variable: Variable, found: Histogram, forms: Forms) -> tuple[Binning, list[Shape]]:
    values, is_time = found.values, kind_of(variable) != "number"
    cuts, codes = cut_points(found, forms.cuts, is_time, forms.sturdy), []
    if forms.class_cuts and len(cuts) < len(values) - 1:
        codes = [] if is_time else special_codes(found)
        gaps = {gap for at in codes for gap in (at - 1, at) if 0 <= gap < len(values) - 1}
        windows = class_windows(found, forms.cuts) + [(gap, gap, gap) for gap in sorted(gaps)]
        # Of two cuts in one gap, the later stays.
        by_gap = {
            values.searchsorted(cut): cut
            for cut in cuts + round_cuts(values, windows, is_time, forms.sturdy)
        }
        cuts = sorted(by_gap.values())
    specials = {bisect_right(cuts, values[at]): float(values[at]) for at in codes}
    binning = Binning(variable, cuts=tuple(cuts), specials=specials)
    missing = binning.missing
    shapes = [(code, code + 1, -1, CODE) for code in specials]
    if forms.intervals:
        shapes += [(code, code + 1, -1, EQUAL) for code in range(missing) if cuts]
    else:
        shapes += [(code, missing, -1, AT_LEAST) for code in range(1, missing)]
        shapes += [(0, code, -1, BELOW) for code in range(1, missing)]
    return binning, shapes


def _categories(
    variable: Variable, found: Histogram, enough: Enough, forms: Forms
) -> tuple[Binning, list[Shape]]:
    present = found.values.astype(int)
    order = np.array(in_order_of([variable.values[value] for value in present]), int)
    groups = value_groups(found.in_rows()[:, order], forms.long_sets) if forms.value_groups else []
    negate_all = forms.negations and len(present) <= MAX_NEGATED_VALUES
    alone = enough(*found.counts[:, order]) | negate_all
    named = alone.copy()
    named[[at for members, _ in groups for at in members]] = True
    code_of = np.cumsum(named) - 1
    binning = Binning(
        variable,
        values=tuple(present[order[named]].tolist()),
        groups=tuple((tuple(code_of[list(members)].tolist()), no) for members, no in groups),
    )
    shapes = [(code, code + 1, -1, EQUAL) for code in code_of[alone]]
    shapes += [(0, binning.missing, code, UNEQUAL) for code in code_of[alone] if forms.negations]
    return binning, shapes + [(at, 0, -1, SET) for at in range(len(groups))]


def compatible(tests: np.ndarray, these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """Which pairs may be joined: on one column, only a range or two `≠` add anything."""
    column, form = tests["column"], tests["form"]
    forms = form[these], form[those]
    is_range = forms[0] + forms[1] == AT_LEAST + BELOW
    return (
        (column[these] != column[those])
        | is_range
        | ((forms[0] == UNEQUAL) & (forms[1] == UNEQUAL))
    )
