"""From chosen rules to a regularised list: what may be chance, and how far to shrink its luck."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._exports.sentences import irregularities
from .._lists.conditions import Conditions
from .._lists.figures import Counts, trained
from .._lists.rules import Fit, RuleList
from .._lists.score import ListForm
from .._messages.notices import Notice, notice
from ..core import tuning
from ..core.outcome import Ending
from .counting import count_list
from .objective import with_objective
from .search_rows import SearchRows
from .settings import SearchSettings


def judged(
    settings: SearchSettings,
    rows: SearchRows,
    form: ListForm,
    antecedents: Sequence[Conditions],
    fit: Fit,
    shrinkage: float | None = None,
) -> RuleList:
    """`shrinkage` is in rows; None chooses it."""
    training = rows.training

    def in_weight(counts: Counts) -> float:
        return (_shrinkage(counts) if shrinkage is None else shrinkage) * training.row_weight

    found = count_list(training, form, antecedents, settings.weight, fit, in_weight)
    # The search saw weighed rows, whose rates differ a little from the estimates.
    while training.unweighed and (at := _learned_above_a_rise(found, settings)) is not None:
        antecedents = [*antecedents[:at], *antecedents[at + 1 :]]
        found = count_list(training, form, antecedents, settings.weight, fit, in_weight)
    has_learned = len(form.entries(antecedents)) > len(rows.given)
    found = found.with_fit(
        antecedents=len(rows.real.sets.members),
        screened=rows.screened,
        why_empty=None if antecedents else _why_empty(settings, rows, fit.ending),
        notices=(*_doubts(rows, has_learned), *irregularities(found)),
    )
    return with_objective(found)


def _learned_above_a_rise(rule_list: RuleList, settings: SearchSettings) -> int | None:
    above = (np.flatnonzero(trained(rule_list).rises) - 1).tolist()
    return next((at for at in above if rule_list.rules[at].conditions not in settings.rules), None)


def _doubts(rows: SearchRows, has_learned: bool) -> Iterator[Notice]:
    if has_learned and not rows.selection.is_clear:
        yield notice("unclear")
    if rows.screened:
        yield notice("columns_screened")


def _shrinkage(counts: Counts) -> int:
    """The cleaner the rules are, the less of their purity can be luck."""
    p, rows = np.array([one for one in counts if one[1]], float).T
    q = rows - p
    unexplained = (q * p / rows).sum() / (p.sum() * q.sum() / rows.sum())
    return int(
        np.clip(
            round(tuning.MOST_SHRINKAGE * 1.2 * unexplained),
            tuning.LEAST_SHRINKAGE,
            tuning.MOST_SHRINKAGE,
        )
    )


def _why_empty(settings: SearchSettings, rows: SearchRows, ending: Ending) -> Notice:
    if not rows.training.data.domain.attributes:
        return notice("no_features")
    if settings.limits.max_rules == 0:
        return notice("none_allowed")
    if not rows.selection.columns:
        return notice("hopeless")
    if not len(rows.real.sets.members):
        return notice("no_condition" if rows.joinable else "no_antecedent")
    return notice("stopped_early" if ending == "stopped" else "too_small")
