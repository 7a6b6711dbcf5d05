"""Find a column that says whose rows they are, where nobody has named it as `groups`."""

import math
import re
from collections.abc import Sequence

import numpy as np
from Orange.data import Variable
from scipy.stats import rankdata

from .cases import group_labels
from .training import TrainingSet

SUBJECT = re.compile(
    r"(patient|pat|subject|subj|participant|person|respondent|customer|cust|client|user|member"
    r"|account|household|family|student|pupil|employee|donor|animal|mrn|pid)"
    r"[\W_]*(id|no|nr|num|number|code|key|name)?\W*",
    re.IGNORECASE,
)
MOST_COLUMNS = 30
SAMPLE = 2000
FEWEST_GROUPS = 8
#: The class must go together within groups by so many standard errors, and cost so much evidence.
BEYOND_CHANCE, DESIGN_EFFECT = 3.5, 1.25
#: Unless its name says so, a town must not pass for a subject. Other columns then have to go
#: together too, and the class somewhat; or else the class strongly, in many groups.
SOMEWHAT, STRONGLY, MANY_GROUPS = 0.15, 0.7, 20


def subject_column(training: TrainingSet) -> str | None:
    """Whose equal values go with one class, and with the same height and sex."""
    if training.groups is not None:
        return None
    domain, sample = training.data.domain, _sample(training)
    features = [*domain.attributes[:MOST_COLUMNS], *domain.attributes[MOST_COLUMNS:][-2:]]
    named = [var for var in domain.attributes + domain.metas if SUBJECT.fullmatch(var.name)]
    scores = {
        var.name: (var in named, score)
        for var in dict.fromkeys([*named[:MOST_COLUMNS], *domain.metas[:MOST_COLUMNS], *features])
        if len(getattr(var, "values", ())) not in range(1, FEWEST_GROUPS)
        and (score := _score(training, sample, var, features))
    }
    return max(sorted(scores), key=scores.__getitem__, default=None)


def _sample(training: TrainingSet) -> np.ndarray:
    """Places in the training rows: without copies, and enough to hold many pairs from one group."""
    cases = training.cases
    size = max(SAMPLE, int(15 * math.sqrt(len(training.rows))))
    if any(cases.copies) or len(cases.distinct) > 0.9 * len(training.rows):
        return cases.distinct[:size]
    count = len(training.rows)
    return np.random.default_rng(0).choice(count, min(size, count), replace=False)


def _score(
    training: TrainingSet, sample: np.ndarray, variable: Variable, others: Sequence[Variable]
) -> float:
    """How closely the class goes together within its groups; 0 if they are no subjects."""
    rows, positive = training.rows[sample], training.positive[sample]
    labels = np.unique(group_labels(training.data, variable.name, rows), return_inverse=True)[1]
    sizes, residuals = np.bincount(labels), positive - positive.mean()
    groups, pairs = np.count_nonzero(sizes > 1), sizes @ (sizes - 1) / 2
    if groups < FEWEST_GROUPS:
        return 0.0
    products, squares = (_over_pairs(labels, one) for one in (residuals, residuals**2))
    if products <= BEYOND_CHANCE * math.sqrt(max(squares, 0)):
        return 0.0
    together = products / (pairs * positive.var())
    companions = 2 * pairs * len(training.rows) / len(rows) ** 2
    if 1 + companions * together < DESIGN_EFFECT:
        return 0.0
    if SUBJECT.fullmatch(variable.name):
        return float(together)
    if together < SOMEWHAT or sizes.max() > len(rows) / FEWEST_GROUPS:
        return 0.0
    cells = (training.data.get_column(var)[rows] for var in others if var != variable)
    alike = sum(_go_together(labels, rankdata(np.nan_to_num(one))) for one in cells)
    is_strong = groups >= MANY_GROUPS and _go_together(labels, residuals)
    return float(together) if alike >= 2 or is_strong else 0.0


def _over_pairs(labels: np.ndarray, cells: np.ndarray) -> float:
    """The sum of the products of any two cells of one group."""
    sums = np.bincount(labels, cells)
    return float(sums @ sums - cells @ cells) / 2


def _go_together(labels: np.ndarray, cells: np.ndarray) -> bool:
    """Alike within a group, and not from one group to the next, as they are along an age."""
    sizes = np.bincount(labels)
    means = np.bincount(labels, cells) / sizes
    within = np.sum((cells - means[labels]) ** 2) / (len(cells) - len(sizes))
    between = np.mean(np.diff(means) ** 2) / 2
    return bool(within < (1 - STRONGLY) * cells.var() and between > STRONGLY / 2 * cells.var())
