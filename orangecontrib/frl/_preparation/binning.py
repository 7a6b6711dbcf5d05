"""Turn each column into a few codes, and list the conditions that those codes can answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC

import numpy as np
from Orange.data import Variable

from .._lists.conditions import Condition, Kind
from ..core.mining.conjunctions import Support
from .cuts import cut_points
from .training import TrainingSet

#: A column with more values than this gets `≠` only for those that have enough support for `=`.
MAX_NEGATED_VALUES = 100

#: A condition holds for the codes from `first` to before `end`, but for `skip`.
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
AT_LEAST, BELOW, EQUAL, UNEQUAL, MISSING = range(5)


def in_order_of(names: Sequence[str]) -> list[int]:
    """Ties go by name, so that the order of a table's columns and values decides nothing."""
    return sorted(range(len(names)), key=lambda at: (names[at].casefold(), names[at]))


def kind_of(variable: Variable) -> Kind:
    if variable.is_discrete:
        return "category"
    if not variable.is_time:
        return "number"
    if variable.have_time and not variable.have_date:
        return "time"
    return "date" if variable.timezone == UTC else "utc"


@dataclass(frozen=True)
class Binning:
    """A numeric column's bins between `cuts`; or a categorical one's `values`, then all others.

    The last code is for missing cells.
    """

    variable: Variable
    cuts: tuple[float, ...] = ()
    values: tuple[int, ...] = ()

    @property
    def missing(self) -> int:
        return len(self.cuts) + len(self.values) + 1

    def codes(self, cells: np.ndarray) -> np.ndarray:
        unknown = np.isnan(cells)
        if self.variable.is_discrete:
            lookup = np.full(len(self.variable.values) + 1, len(self.values))
            lookup[list(self.values)] = np.arange(len(self.values))
            codes = lookup[np.where(unknown, -1, cells).astype(np.int64)]
        else:
            codes = np.searchsorted(self.cuts, cells, side="right")
        codes[unknown] = self.missing
        return codes

    def condition(self, test: np.void) -> Condition:
        # Plain strings: a name that came from NumPy would not be valid in exported Python.
        name, kind = str(self.variable.name), kind_of(self.variable)
        if test["form"] == MISSING:
            return Condition(name, kind, "missing")
        if kind == "category":
            negated = test["form"] == UNEQUAL
            value = self.variable.values[self.values[test["skip" if negated else "first"]]]
            return Condition(name, kind, "≠" if negated else "=", str(value))
        edges = (None, *self.cuts, None)
        return Condition(name, kind, "within", low=edges[test["first"]], high=edges[test["end"]])


def bin_column(
    training: TrainingSet,
    column: int,
    support: Support,
    cuts: int,
    intervals: bool,
    negations: bool,
) -> tuple[Binning, np.ndarray]:
    """A column's binning, and as `TEST`s its conditions that have enough support."""
    variable, cells = training.data.domain.attributes[column], training.cells(column)
    if variable.is_discrete:
        values = _values_to_name(training, cells, support, negations)
        order = in_order_of([variable.values[value] for value in values])
        binning = Binning(variable, values=tuple(values[at] for at in order))
    else:
        is_time = kind_of(variable) != "number"
        binning = Binning(variable, cuts=tuple(cut_points(cells, training.weights, cuts, is_time)))
    missing = binning.missing
    if variable.is_discrete:
        shapes = [(code, code + 1, -1, EQUAL) for code in range(missing - 1)]
        shapes += [(0, missing, code, UNEQUAL) for code in range(missing - 1) if negations]
    elif intervals:
        shapes = [(code, code + 1, -1, EQUAL) for code in range(missing) if binning.cuts]
    else:
        shapes = [(code, missing, -1, AT_LEAST) for code in range(1, missing)]
        shapes += [(0, code, -1, BELOW) for code in range(1, missing)]
    shapes.append((missing, missing + 1, -1, MISSING))
    tests = np.array([(column, *shape, 0, 0) for shape in shapes], TEST)
    counts = _class_counts(training, binning.codes(cells), missing + 2)  # skip = -1 counts nothing
    below = np.cumsum(counts, axis=1) - counts
    covered = below[:, tests["end"]] - below[:, tests["first"]] - counts[:, tests["skip"]]
    tests["positives"], tests["negatives"] = covered
    # A condition that every row meets says nothing.
    return binning, tests[support.met_by(*covered) & (covered.sum(axis=0) < sum(training.totals))]


def _class_counts(training: TrainingSet, codes: np.ndarray, size: int) -> np.ndarray:
    """2 × size: the weight of the positives, then of the negatives, with each code."""
    counts = np.bincount(codes + size * ~training.positive, training.weights, minlength=2 * size)
    return counts.astype(np.int64).reshape(2, size)


def _values_to_name(
    training: TrainingSet, cells: np.ndarray, support: Support, negations: bool
) -> tuple[int, ...]:
    codes = np.nan_to_num(cells + 1).astype(np.int64)
    counts = _class_counts(training, codes, codes.max() + 1)[:, 1:]
    present = counts.any(axis=0)
    negate_all = negations and present.sum() <= MAX_NEGATED_VALUES
    return tuple(np.flatnonzero(present if negate_all else support.met_by(*counts)).tolist())


def passes(test: np.void, codes: np.ndarray) -> np.ndarray:
    first, end, skip = int(test["first"]), int(test["end"]), int(test["skip"])
    inside = (codes >= first) & (codes < end)
    return inside if skip < 0 else inside & (codes != skip)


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
