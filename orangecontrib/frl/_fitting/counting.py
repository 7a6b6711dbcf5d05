"""From chosen rules to a list: count them on the training rows, as a prediction would."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .._lists.applying import profiles_of
from .._lists.columns import ColumnReader, is_from_frame
from .._lists.conditions import Conditions, columns_in
from .._lists.figures import Counts, lowest_so_far, pooled
from .._lists.rules import Fit, Rule, RuleList
from .._lists.score import ListForm, extents_of
from .._rows.training import TrainingSet


def count_list(
    training: TrainingSet,
    form: ListForm,
    chosen: Sequence[Conditions],
    weight: float | str,
    fit: Fit,
    shrinkage: Callable[[Counts], float] | None = None,
) -> RuleList:
    """The rules and an else, with their counts. `fit` gets what only the counting knows."""
    training = training.unweighed or training
    antecedents, ratio = [*chosen, ()], training.cost_ratio(weight)
    reader = ColumnReader(training.data, signs=form.signs)
    index = reader.first_satisfied(antecedents)[training.rows]
    by_class, followed = zip(
        *(training.class_counts(np.flatnonzero(index == at)) for at in range(len(antecedents))),
        strict=True,
    )
    counts = [
        (row[training.target_index] * training.unit, sum(row) * training.unit) for row in by_class
    ]
    if shrinkage is not None:
        fit = replace(fit, shrinkage=shrinkage(counts))
    probabilities = lowest_so_far(counts) if fit.method == "frl" else pooled(counts, fit.shrinkage)
    rules, errors, threshold = [], Fraction(0), float(1 / (1 + ratio))
    for conditions, row, probability, seen in zip(
        antecedents, by_class, probabilities, followed, strict=True
    ):
        p = row[training.target_index]
        q = sum(row) - p
        errors += q if float(probability) > threshold else ratio * p
        rules.append(
            Rule(
                tuple(conditions),
                float(probability),
                float(p / (p + q) if p + q else probability),
                training.count(p),
                training.count(q),
                tuple(map(training.count, row)),
                followed=seen,
            )
        )
    used = columns_in(form.conditions_with(chosen))
    fit = replace(
        fit,
        limits=replace(fit.limits, groups=training.groups, follow_up=training.follow_up),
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
        form=replace(
            form,
            extents=extents_of(reader, form.conditions_with(chosen), has_numbers=bool(form.signs)),
        ),
        rules=tuple(rules),
        fit=fit,
    )
