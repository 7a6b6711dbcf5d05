"""What the search for a checklist is given, and the rows at each sum of some signs."""

from typing import NamedTuple

import numpy as np

from ..jit import kernel
from ..risk_list.objective import Ranking
from ..rows.bitsets import BitSets
from ..rows.counting import weigh_classes
from .levels import Steps

#: Pairs of a condition and its points, in rising order.
Signs = tuple[tuple[int, int], ...]


class ChecklistProblem(NamedTuple):
    #: The candidates on the real rows and, if there are any, on the synthetic rows.
    parts: tuple[BitSets, ...]
    ranking: Ranking
    steps: Steps
    max_points: int
    #: For each condition: what it costs as a sign, and the number of its column.
    prices: np.ndarray
    columns: np.ndarray
    #: 1 if it holds above a cut, -1 if below one, and else 0.
    ways: np.ndarray
    #: For each candidate, whether it may be used. Candidate i is condition i.
    allowed: np.ndarray


class Sums(NamedTuple):
    #: For each part, the rows at each sum.
    cells: list[np.ndarray]
    counts: np.ndarray


def sums_of(problem: ChecklistProblem, signs: Signs) -> Sums:
    size, pairs = 1 + total(signs), np.array(signs, np.int64).reshape(-1, 2)
    counts, cells = np.zeros((2, size, 2), np.int64), []
    for sets, own in zip(problem.parts, counts, strict=False):
        rows = np.zeros((size, len(sets.all_rows)), np.uint64)
        rows[0] = sets.all_rows
        _add_up(sets.conditions, pairs, rows)
        weigh_classes(sets, rows, own)
        cells.append(rows)
    return Sums(cells, counts)


@kernel
def _add_up(conditions: np.ndarray, signs: np.ndarray, rows: np.ndarray) -> None:
    reached = 0
    for sign in range(len(signs)):
        covered, points = conditions[signs[sign, 0]], signs[sign, 1]
        for at in range(reached, -1, -1):
            here, there = rows[at], rows[at + points]
            for word in range(len(covered)):
                there[word] |= here[word] & covered[word]
                here[word] &= ~covered[word]
        reached += points


def moved_up(counts: np.ndarray, taken: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each condition, the counts once it gives more points. `taken` is what each covers."""
    sums = counts.shape[1]
    after = np.zeros((len(taken), 2, sums + points.max(), 2), np.int64)
    after[:, :, :sums] = counts - taken
    each, to = np.arange(len(taken))[:, None], points[:, None] + np.arange(sums)
    after[each, :, to] += taken.swapaxes(1, 2)
    return after


def total(signs: Signs) -> int:
    return sum(points for _, points in signs)


def changed(signs: Signs, condition: int, by: int) -> Signs:
    """The signs with `by` more points for a condition. A sign with none left goes."""
    points = dict(signs)
    points[condition] = points.get(condition, 0) + by
    return tuple(sorted(pair for pair in points.items() if pair[1] > 0))
