"""A short score of the edited list, beside that of the list it started from."""

import math

from ... import FRLClassifier
from ..._classifier import list_of
from ..._lists.figures import Figures, score
from ..._messages.phrases import count_text, counted, percent


def score_line(
    where: str,
    now: tuple[FRLClassifier, Figures],
    start: tuple[FRLClassifier, Figures] | None,
    name: str,
) -> str:
    beside = "" if start is None else f"   {name}: {_score(*start)}."
    return f"{where}: {_score(*now)}.{beside}"


def _score(model: FRLClassifier, figures: Figures) -> str:
    found, positives, false_alarms, _, auc = score(list_of(model), figures)
    share = f" ({percent(found / positives)})" if positives else ""
    ranking = "" if math.isnan(auc) else f", AUC {auc:.3f}"
    alarms = counted(false_alarms, "false alarm")
    return f"finds {count_text(found)} of {count_text(positives)}{share}, {alarms}{ranking}"
