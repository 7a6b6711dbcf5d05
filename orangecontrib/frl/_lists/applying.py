"""Apply a list to a table: each row's rule and prediction, and signs of a mismatch."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table
from Orange.data.table import DomainTransformationError

from .._messages.notices import Notice, notice, warn
from .._messages.phrases import quoted
from .columns import ColumnReader, keeps_its_name
from .rules import Profile, RuleList
from .spelling import aligned

#: Three standard errors, squared.
UNLIKELY = 9
#: So many gaps are no news, as where one case is looked up.
FEW_GAPS = 4


def apply_list(
    rule_list: RuleList, trained: Domain, data: Table
) -> tuple[np.ndarray, list[Notice]]:
    """For each row the rule that captures it, and notices of what may be amiss."""
    reader = rule_list.reader(data, trained)
    index = reader.first_satisfied([rule.conditions for rule in rule_list.rules])
    unmatched = reader.unmatched_values(rule_list.conditions)
    return index, unmatched + _changed_twice(rule_list, reader, data) + _new_gaps(rule_list, reader)


def _new_gaps(rule_list: RuleList, reader: ColumnReader) -> list[Notice]:
    """A gap meets no condition, so that rows with new gaps get too low a risk."""
    gaps, trained_on = {}, sum(rule.positives + rule.negatives for rule in rule_list.rules)
    for summary in rule_list.fit.summaries:
        missing = np.isnan(reader.column(summary.name).cells)
        expected, count = summary.missing * len(missing), np.count_nonzero(missing)
        # The share in training is a sample's too.
        variance = expected * (1 + min(len(missing) * rule_list.fit.case_weight / trained_on, 9))
        usual = expected + 3 * math.sqrt(variance) + FEW_GAPS
        if count > max(
            usual, min(2 * expected, (expected + len(missing)) / 2), expected + len(missing) / 10
        ):
            gaps[summary.name] = missing
    if not gaps:
        return []
    rows = np.logical_or.reduce(list(gaps.values()))
    return [notice("new_gaps", *gaps, count=int(rows.sum()), rows=len(rows))]


def profiles_of(data: Table, names: Iterable[str]) -> tuple[Profile, ...]:
    """Of the numeric columns that were changed but kept their name, as by Normalize."""
    changed = [
        data.domain[name] for name in sorted(set(names)) if keeps_its_name(data.domain[name])
    ]
    profiles = (_profile(var.name, data.get_column(var)) for var in changed if var.is_continuous)
    return tuple(profile for profile in profiles if profile.spread > 0)


def _profile(name: str, cells: np.ndarray) -> Profile:
    known = np.sort(cells[np.isfinite(cells)])
    return Profile(name, *((float(known.mean()), float(known.std())) if len(known) else (0, 0)))


def _changed_twice(rule_list: RuleList, reader: ColumnReader, data: Table) -> list[Notice]:
    """A file does not say that it was normalized; only its values can tell."""

    def distance(cells: np.ndarray, trained: Profile) -> float:
        seen = _profile(trained.name, cells)
        spread = math.log(seen.spread / trained.spread) if len(cells) > 4 and seen.spread else 0
        return len(cells) * (((seen.mean - trained.mean) / trained.spread) ** 2 + 2 * spread**2)

    names = []
    for profile in rule_list.fit.profiles:
        if profile.name in data.domain and data.domain[profile.name].is_continuous:
            given = np.asarray(data.get_column(profile.name), float)
            known = np.isfinite(given)
            changed = distance(reader.column(profile.name).cells[known], profile)
            if changed > max(UNLIKELY, 4 * distance(given[known], profile)):
                names.append(profile.name)
    return [notice("changed_twice", *names)] if names else []


def by_rule(rule_list: RuleList) -> tuple[np.ndarray, np.ndarray]:
    """Each rule's predicted class value, and its probability for every value."""
    target = rule_list.class_values.index(rule_list.target)
    chance = rule_list.probabilities
    others = np.array([rule.class_counts for rule in rule_list.rules], float)
    others[:, target] = 0
    # A rule of a soft list may have captured no negatives, yet have probability left over.
    others[~others.any(axis=1)] = others.sum(axis=0)
    probabilities = (1 - chance[:, None]) * (others / others.sum(axis=1, keepdims=True))
    probabilities[:, target] = chance
    values = np.where(chance > rule_list.threshold, target, others.argmax(axis=1))
    return values.astype(float), probabilities


def class_mappers(
    ours: DiscreteVariable, theirs: DiscreteVariable, target: str
) -> tuple[Any, list[int]]:
    """As Orange's `get_backmappers`, for two classes of one name."""
    if not theirs.values:
        return None, []
    # The names are enough: a model from JSON does not know how its class column was made.
    names = aligned(tuple(theirs.values), tuple(ours.values))
    foreign, lacking = set(names) - set(ours.values), set(ours.values) - set(names)
    if foreign and (lacking or (ours.compute_value is not None and theirs != ours)):
        raise DomainTransformationError(
            f"The class '{ours.name}' has the values {quoted(ours.values)} in the model, but "
            f"{quoted(names)} in the data. Change them alike in Edit Domain, or leave the "
            "class out with Select Columns."
        )
    if target in lacking:
        warn([notice("no_such_target", ours.name, target=target).words()], stacklevel=6)
    if names == tuple(ours.values):
        return None, [len(names)]
    codes = np.array([names.index(one) if one in names else np.nan for one in ours.values])
    return [lambda values: codes[np.asarray(values, int)]], [len(names)]


def check_exportable(rule_list: RuleList, trained: Domain, original: Domain) -> None:
    for name in (condition.variable for condition in rule_list.conditions):
        if trained[name].compute_value is not None and trained[name] not in original:
            raise ValueError(
                f"The column '{name}' was computed by the learner's preprocessor, which an "
                "export cannot repeat. Learn without it, as rule lists need none, or "
                "save the model with pickle (Save Model)."
            )


def export_notices(rule_list: RuleList, trained: Domain) -> list[Notice]:
    """A column that was changed but kept its name would be mistaken for the raw one."""
    variables = {trained[condition.variable] for condition in rule_list.conditions}
    changed = [var.name for var in variables if keeps_its_name(var)]
    return [notice("export_changed", *sorted(changed))] if changed else []
