"""Find a column that says whose rows they are, where nobody has named it as `groups`."""

import math
import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from Orange.data import Table, Variable
from scipy.stats import rankdata

SUBJECT = re.compile(
    r"(patient|pat|subject|subj|participant|person|respondent|customer|cust|client|user|member"
    r"|account|household|family|student|pupil|employee|donor|animal|mrn|pid)"
    r"[\W_]*(id|no|nr|num|number|code|key|name)?\W*",
    re.IGNORECASE,
)
MOST_SUSPECTS, PAIRED = 30, 4
FEWEST_GROUPS, FEWEST_NAMED_GROUPS = 8, 4
#: The class must go together within groups by so many standard errors, and cost so much evidence.
BEYOND_CHANCE, DESIGN_EFFECT = 3.5, 1.25
#: Unless its name says so, a town must not pass for a subject. Other columns then have to go
#: together too, and the class somewhat; or else the class strongly, in many groups.
SOMEWHAT, STRONGLY, MANY_GROUPS = 0.15, 0.7, 20


def subject_columns(
    data: Table, rows: np.ndarray, positive: np.ndarray, sample: np.ndarray
) -> tuple[str, ...]:
    """The column whose equal values go with one class, and with the same height and sex.

    Where no column names the subjects, two others may show them together.
    """
    domain, share = data.domain, len(sample) / len(rows)
    rows, positive = rows[sample], positive[sample]
    features = [*domain.attributes[:MOST_SUSPECTS], *domain.attributes[MOST_SUSPECTS:][-2:]]
    named = [var for var in domain.attributes + domain.metas if SUBJECT.fullmatch(var.name)]
    labels = {
        var: _numbered(group_labels(data, var.name, rows))
        for var in dict.fromkeys([*named[:MOST_SUSPECTS], *domain.metas[:MOST_SUSPECTS], *features])
        if var in named or len(getattr(var, "values", ())) not in range(1, FEWEST_GROUPS)
    }
    repeating = [var for var in features if var in labels and labels[var].max() < len(sample) / 2]
    paired = sorted(repeating, key=lambda var: (-labels[var].max(), var.name))[:PAIRED]
    for suspects in (combinations(labels, 1), combinations(paired, 2)):
        scores = {}
        for columns in suspects:
            own = _numbered(labels[columns[0]] * len(sample) + labels[columns[-1]])
            if score := _score(data, rows, positive, share, columns, own, features):
                scores[tuple(sorted(var.name for var in columns))] = columns[0] in named, score
        if scores:
            return max(sorted(scores), key=scores.__getitem__)
    return ()


def _numbered(keys: np.ndarray) -> np.ndarray:
    return np.unique(keys, return_inverse=True)[1]


def _score(
    data: Table,
    rows: np.ndarray,
    positive: np.ndarray,
    share: float,
    columns: Sequence[Variable],
    labels: np.ndarray,
    others: Sequence[Variable],
) -> float:
    """How closely the class goes together within the columns' groups; 0 if they are no subjects.

    `rows` are a `share` of all rows.
    """
    is_named = len(columns) == 1 and SUBJECT.fullmatch(columns[0].name)
    sizes, residuals = np.bincount(labels), positive - positive.mean()
    groups, pairs = np.count_nonzero(sizes > 1), sizes @ (sizes - 1) / 2
    if groups < (FEWEST_NAMED_GROUPS if is_named else FEWEST_GROUPS):
        return 0.0
    products, squares = (_over_pairs(labels, one) for one in (residuals, residuals**2))
    if products <= BEYOND_CHANCE * math.sqrt(max(squares, 0)):
        return 0.0
    together = products / (pairs * positive.var())
    companions = 2 * pairs / share / len(rows)
    if 1 + companions * together < DESIGN_EFFECT:
        return 0.0
    # A "household" with a few large groups is more likely its size.
    is_coarse = sizes.max() > len(rows) / FEWEST_GROUPS
    if is_named and (not is_coarse or together > STRONGLY):
        return float(together)
    if together < SOMEWHAT or is_coarse:
        return 0.0
    cells = (data.get_column(var)[rows] for var in others if var not in columns)
    ranks = (rankdata(np.nan_to_num(one), "dense") for one in cells)
    # Measurements also bring together rows that are merely similar.
    is_label = len(columns) == 1 and not (
        columns[0].is_continuous and (data.get_column(columns[0])[rows] % 1 > 0).any()
    )
    alike = sum(
        _varies_between(labels, one)
        and _go_together(labels, rankdata(one))
        and (is_label or _are_equal(labels, one))
        for one in ranks
    )
    is_strong = is_label and groups >= MANY_GROUPS and _go_together(labels, residuals)
    return float(together) if alike >= 2 or is_strong else 0.0


def _over_pairs(labels: np.ndarray, cells: np.ndarray) -> float:
    """The sum of the products of any two cells of one group."""
    sums = np.bincount(labels, cells)
    return float(sums @ sums - cells @ cells) / 2


def _varies_between(labels: np.ndarray, ranks: np.ndarray) -> bool:
    """A dummy column sets one or two groups apart, and says nothing of the others."""
    is_unusual = ranks != np.bincount(ranks.astype(int)).argmax()
    return len(np.unique(labels[is_unusual])) > 2


def _are_equal(labels: np.ndarray, ranks: np.ndarray) -> bool:
    """Whether most rows have companions, and the very same cell as they."""
    both, ones = _numbered(labels * (len(ranks) + 1) + ranks), np.ones(len(ranks))
    is_common = np.mean(np.bincount(both)[both] > 1) > STRONGLY
    return bool(is_common and _over_pairs(both, ones) > STRONGLY * _over_pairs(labels, ones))


def _go_together(labels: np.ndarray, cells: np.ndarray) -> bool:
    """Alike within a group, and not from one group to the next, as they are along an age."""
    sizes = np.bincount(labels)
    means = np.bincount(labels, cells) / sizes
    within = np.sum((cells - means[labels]) ** 2) / (len(cells) - len(sizes))
    between = np.mean(np.diff(means) ** 2) / 2
    return bool(within < (1 - STRONGLY) * cells.var() and between > STRONGLY / 2 * cells.var())


def group_labels(data: Table, name: str, rows: np.ndarray) -> np.ndarray:
    """Equal numbers for a column's equal values. Each missing cell has its own."""
    variable, cells = data.domain[name], data.get_column(name)[rows]
    if variable.is_primitive():
        missing = np.isnan(cells := np.asarray(cells, float))
    else:
        # As objects: an array of texts would give each the room of the longest.
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        places = {text: at for at, text in enumerate(sorted({"", *texts}))}
        cells = np.array([places[text] for text in texts], int)
        missing = cells == 0
    labels = np.unique(cells, return_inverse=True)[1]
    return np.where(missing, len(cells) + np.arange(len(cells)), labels)


def subject_labels(data: Table, columns: Sequence[str], rows: np.ndarray) -> np.ndarray:
    first, last = (_numbered(group_labels(data, name, rows)) for name in (columns[0], columns[-1]))
    return _numbered(first * len(rows) + last)
