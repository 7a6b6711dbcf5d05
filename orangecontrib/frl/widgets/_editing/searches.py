"""What the editor can ask the search. Each answer is an edit, or several to choose from."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ... import FRLClassifier, RiskListLearner
from ..._classifier import list_of
from ..._formats.parsing import MAX_RULES
from ..._lists.figures import score, trained
from ..._lists.rules import Rule
from ..._messages.phrases import count_text, percent, quoted
from .draft import Draft, Entry, Listing
from .edits import Edit, Splice, Take
from .workbench import Workbench

USUAL_RULES = RiskListLearner().max_rules
ALTERNATIVES = 6
NOTHING = "The search found nothing that fits."


class Answer(NamedTuple):
    note: str = ""
    #: To make at once.
    edit: Edit | None = None
    proposals: tuple[tuple[str, Edit], ...] = ()


#: The last argument is told the progress.
Search = Callable[[Workbench, Draft, Callable], Answer]


def suggestions(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> Answer:
    proposals = []
    for found in bench.model(draft).suggestions(
        bench.table(draft.now, draft.without), position, replace=in_place, progress_callback=report
    ):
        rule = found.rules[position]
        counts = f"{count_text(rule.positives)} of {count_text(rule.positives + rule.negatives)}"
        entry = Entry(rule.conditions)
        text = f"{entry}: {percent(rule.probability)} ({counts}), {_auc(found)}"
        proposals.append((text, Splice(position, in_place, (entry,))))
    return Answer("" if proposals else NOTHING, proposals=tuple(proposals))


def the_rest(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    most = min(MAX_RULES, max(USUAL_RULES, len(draft.start.entries), len(draft.now.entries) + 1))
    listing = _completed(bench, draft, most, report)
    return Answer("No other rule would improve the list." * (listing == draft.now), Take(listing))


def doing_without(column: str, bench: Workbench, draft: Draft, report: Callable) -> Answer:
    """Others in the place of the rules that use the column."""
    kept = draft.now.with_entries(one for one in draft.now.entries if column not in one.columns)
    shortened = Take(kept, (column,))
    listing = _completed(bench, shortened.applied(draft), len(draft.now.entries), report)
    return Answer(edit=replace(shortened, listing=listing))


def alternatives(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    most = max(len(draft.now.entries), len(draft.start.entries)) or USUAL_RULES
    table, proposals = bench.table(draft.now, draft.without), []
    for found in _learner(bench, max_rules=most).alternatives(table, ALTERNATIVES, report):
        mine, other = draft.now, Listing.of(found)
        lost, gained = (
            sorted(set(a.columns) - set(b.columns)) for a, b in ((mine, other), (other, mine))
        )
        changes = [
            f"{word} {quoted(names)}"
            for word, names in (("without", lost), ("with", gained))
            if names
        ]
        if other.entries and other != mine:
            text = f"{_auc(found)}, {'; '.join(changes) or 'the same columns'}"
            proposals.append((text, Take(other)))
    return Answer("" if proposals else NOTHING, proposals=tuple(proposals))


def _completed(bench: Workbench, draft: Draft, most_rules: int, report: Callable) -> Listing:
    """The rules as they are, and others learned around them."""
    kept = [Rule(one.conditions, 0, 0, 0, 0, ()) for one in dict.fromkeys(draft.now.entries)]
    learner = _learner(bench, keep=kept, max_rules=most_rules)
    return Listing.of(learner(bench.table(draft.now, draft.without), report))


def _learner(bench: Workbench, **settings: Any) -> RiskListLearner:
    return RiskListLearner(target=bench.target, weight=bench.weight, **settings)  # type: ignore[arg-type]


def _auc(model: FRLClassifier) -> str:
    return f"AUC {score(list_of(model), trained(list_of(model))).auc:.3f}"
