"""A short score of the edited list, beside that of the list it started from."""

import contextlib
import math
from collections.abc import Callable

from ... import FRLClassifier
from ..._classifier import list_of
from ..._formats.sentences import new_rows
from ..._lists.figures import Figures, score, trained
from ..._messages.phrases import count_text, counted, percent
from .._host.links import HOW_TO_HOLD_OUT
from .._tables.applied import Applied

TO_TEST = f"Test Data shows how this list does on new rows. {HOW_TO_HOLD_OUT}"


def remarks(
    model: FRLClassifier, tested: Applied | None, start: FRLClassifier | None, start_name: str
) -> list[str]:
    def line(where: str, figures_of: Callable[[FRLClassifier], Figures]) -> str:
        beside = ""
        with contextlib.suppress(ValueError):  # Test Data may lack a column of the start
            beside = (
                "" if start is None else f"   {start_name}: {_score(start, figures_of(start))}."
            )
        return f"{where}: {_score(model, figures_of(model))}.{beside}"

    expected = " ".join(new_rows(list_of(model)))
    lines = [expected, line("Training rows", lambda one: trained(list_of(one)))]
    if tested is not None and tested.figures.has_class:
        lines.append(
            line(
                "Test Data",
                lambda one: (tested if one is model else Applied(one, tested.rows)).figures,
            )
        )
    elif not expected:
        lines.append(TO_TEST)
    return list(filter(None, lines))


def _score(model: FRLClassifier, figures: Figures) -> str:
    found, positives, false_alarms, _, auc = score(list_of(model), figures)
    share = f" ({percent(found / positives)})" if positives else ""
    ranking = "" if math.isnan(auc) else f", AUC {auc:.3f}"
    alarms = counted(false_alarms, "false alarm")
    return f"finds {count_text(found)} of {count_text(positives)}{share}, {alarms}{ranking}"
