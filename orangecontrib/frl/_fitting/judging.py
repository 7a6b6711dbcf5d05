"""From chosen rules to a guarded list: what may be chance, and how far to shrink its luck."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._formats.sentences import irregularities
from .._lists.conditions import Condition
from .._lists.figures import trained
from .._lists.rules import Method, RuleList
from .._preparation.risk_rows import DOUBTFUL, HOPELESS, RiskRows
from .._preparation.training import NO_FEATURES
from ..core.outcome import Ending
from ..core.rows.likelihood import surprise
from .counting import count_list
from .settings import RiskSettings

LEAST_SHRINKAGE, MOST_SHRINKAGE = 2, 12
NOTHING_CLEAR = (
    "No column or combination of columns tells the classes apart clearly better than chance"
)


def judged(
    settings: RiskSettings,
    rows: RiskRows,
    antecedents: Sequence[Sequence[Condition]],
    has_learned: bool,
    ending: Ending,
    method: Method = "risk",
    shrinkage: float | None = None,
    **record: Any,
) -> RuleList:
    """`shrinkage` is in rows; None chooses it. `has_learned` is false if all rules were given."""
    training, weight = rows.training, rows.training.cost_ratio(settings.weight)
    plain = count_list(training, antecedents, weight, method, **record)
    return count_list(
        training,
        antecedents,
        weight,
        method,
        (_shrinkage(plain) if shrinkage is None else shrinkage) * training.row_weight,
        ending=ending,
        antecedents=len(rows.real.sets.members),
        screened=rows.screened,
        directions=tuple(sorted(rows.directions.items())),
        why_empty="" if antecedents else _why_empty(settings, rows, ending),
        notices=(*_doubts(rows, plain, has_learned), *irregularities(plain)),
        **record,
    )


def _doubts(rows: RiskRows, plain: RuleList, has_learned: bool) -> Iterator[str]:
    if has_learned and rows.evidence <= DOUBTFUL:
        yield f"{NOTHING_CLEAR}, so these rules may not hold on new rows."
    elif has_learned and _gain(plain) < len(plain.conditions) * rows.training.row_weight:
        yield (
            "These rules explain no more than chance would, and may not hold on new rows. What "
            "tells the classes apart may lie in groups too small for a rule."
        )
    if rows.screened:
        yield "Antecedents were screened: only those that say most were searched."


def _gain(plain: RuleList) -> float:
    """The log likelihood that the rules add. By chance, each condition adds about 1."""
    figures = trained(plain)
    counts = np.array([figures.positives, figures.negatives], float)
    return float(surprise(counts.sum(axis=1)) - surprise(counts).sum())


def _shrinkage(plain: RuleList) -> int:
    """The cleaner the rules are, the less of their purity can be luck."""
    figures = trained(plain)
    p, q = figures.positives, figures.negatives
    unexplained = np.nansum(q * figures.proportion) / (p.sum() * q.sum() / figures.rows.sum())
    return int(np.clip(round(MOST_SHRINKAGE * 1.2 * unexplained), LEAST_SHRINKAGE, MOST_SHRINKAGE))


def _why_empty(settings: RiskSettings, rows: RiskRows, ending: Ending) -> str:
    if not rows.training.data.domain.attributes:
        return NO_FEATURES
    if settings.max_rules == 0:
        return "No rule is allowed: raise max_rules."
    if not len(rows.real.sets.members):
        lower = "" if rows.joinable else "lower the miner's min_support, or "
        return f"No condition has enough support: {lower}add columns."
    if rows.evidence < HOPELESS:
        return f"{NOTHING_CLEAR}: any rule would be luck. More rows or other columns may help."
    if ending == "stopped":
        return "The search was stopped before it found a rule."
    return "No rule with enough rows pays for its cost: lower min_captured, or add rows."
