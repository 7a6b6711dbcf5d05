"""From chosen rules to a list: count them on the training rows, as a prediction would."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .._lists.applying import profiles_of
from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, on_columns, signs_in
from .._lists.probabilities import lowest_so_far, pooled
from .._lists.rules import Method, Rule, RuleList
from .._preparation.training import TrainingSet


def count_list(
    training: TrainingSet,
    chosen: Sequence[Sequence[Condition]],
    weight: Fraction,
    method: Method,
    shrinkage: float = 0,
    **record: Any,
) -> RuleList:
    """The rules and an else, with their counts. `record` is what the search has to say."""
    antecedents = [*chosen, ()]
    index = ColumnReader(training.data).first_satisfied(antecedents)[training.rows]
    shape = (len(antecedents), len(training.class_var.values))
    cells = np.bincount(index * shape[1] + training.classes, training.weights, math.prod(shape))
    by_class = cells.astype(np.int64).reshape(shape).tolist()
    counts = [
        (row[training.target_index] * training.unit, sum(row) * training.unit) for row in by_class
    ]
    probabilities = lowest_so_far(counts) if method == "frl" else pooled(counts, shrinkage)
    rules, errors, threshold = [], Fraction(0), float(1 / (1 + weight))
    for conditions, row, probability in zip(antecedents, by_class, probabilities, strict=True):
        p = row[training.target_index]
        q = sum(row) - p
        errors += q if float(probability) > threshold else weight * p
        rules.append(
            Rule(
                tuple(conditions),
                float(probability),
                float(Fraction(p, p + q) if p + q else probability),
                training.count(p),
                training.count(q),
                tuple(map(training.count, row)),
            )
        )
    tests = [one for rule in chosen for one in rule]
    signs = record.pop("signs", None) or signs_in(tests)
    return RuleList(
        class_name=training.class_var.name,
        class_values=tuple(training.class_var.values),
        target=training.target,
        rules=tuple(rules),
        weight=float(weight),
        threshold=threshold,
        loss=float(errors / sum(training.totals)),
        method=method,
        shrinkage=shrinkage,
        profiles=profiles_of(training.data, (one.variable for one in on_columns(tests, signs))),
        signs=tuple(signs),
        groups=training.groups,
        case_weight=training.cases.weight,
        **record,
    )
