"""From chosen rules to a list: count them on the training rows, as a prediction would."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .._lists.applying import profiles_of
from .._lists.columns import ColumnReader, is_from_frame
from .._lists.conditions import Conditions, columns_in
from .._lists.figures import lowest_so_far, pooled
from .._lists.rules import Fit, Rule, RuleList
from .._lists.score import ListForm
from .._rows.training import TrainingSet


def count_list(
    training: TrainingSet,
    form: ListForm,
    chosen: Sequence[Conditions],
    weight: float | str,
    fit: Fit,
) -> RuleList:
    """The rules and an else, with their counts. `fit` gets what only the counting knows."""
    antecedents, ratio = [*chosen, ()], training.cost_ratio(weight)
    reader = ColumnReader(training.data, signs=form.signs)
    index = reader.first_satisfied(antecedents)[training.rows]
    shape = (len(antecedents), len(training.class_var.values))
    cells = np.bincount(index * shape[1] + training.classes, training.weights, math.prod(shape))
    by_class = cells.astype(np.int64).reshape(shape).tolist()
    counts = [
        (row[training.target_index] * training.unit, sum(row) * training.unit) for row in by_class
    ]
    probabilities = lowest_so_far(counts) if fit.method == "frl" else pooled(counts, fit.shrinkage)
    rules, errors, threshold = [], Fraction(0), float(1 / (1 + ratio))
    for conditions, row, probability in zip(antecedents, by_class, probabilities, strict=True):
        p = row[training.target_index]
        q = sum(row) - p
        errors += q if float(probability) > threshold else ratio * p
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
    used = columns_in(form.conditions_with(chosen))
    fit = replace(
        fit,
        limits=replace(fit.limits, groups=training.groups),
        loss=float(errors / sum(training.totals)),
        from_frame=is_from_frame(training.data),
        case_weight=training.independence.weight,
        profiles=profiles_of(training.data, used),
        summaries=training.summaries(used),
    )
    return RuleList(
        class_name=training.class_var.name,
        class_values=tuple(training.class_var.values),
        target=training.target,
        weight=float(ratio),
        threshold=threshold,
        form=form,
        rules=tuple(rules),
        fit=fit,
    )
