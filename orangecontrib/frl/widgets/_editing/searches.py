"""What the editor can ask the search. Each answer is an edit, or several to choose from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ... import FRLClassifier, RiskListLearner
from ..._classifier import list_of
from ..._formats.parsing import MAX_RULES
from ..._lists.conditions import texts_of
from ..._lists.figures import score, trained
from ..._lists.rules import Rule
from ..._messages.phrases import count_text, percent
from .._tables.rule_columns import Column
from .differences import summary
from .draft import Draft, Entry, Listing
from .edits import Edit, Splice, Take
from .workbench import Workbench

USUAL_RULES = RiskListLearner().max_rules
ALTERNATIVES = 6
PREVIEW = "Select it to see it in the list above. Nothing changes until you take it."
NOTHING = "The search found nothing that fits."


class Answer(NamedTuple):
    note: str = ""
    #: To make at once.
    edit: Edit | None = None
    #: To choose from, each with its row of the columns.
    proposals: Sequence[Edit] = ()
    columns: Sequence[Column] = ()


#: The last argument is told the progress.
Search = Callable[[Workbench, Draft, Callable], Answer]


def suggestions(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> Answer:
    mine = bench.counted(draft)
    found = mine.suggestions(
        bench.table(draft.now, draft.without), position, replace=in_place, progress_callback=report
    )
    if not found:
        return Answer(NOTHING)
    found.sort(key=_auc, reverse=True)
    rules = [model.rules[position] for model in found]
    parts = [texts_of(rule.conditions) for rule in rules]
    rows = [count_text(rule.positives + rule.negatives) for rule in rules]
    columns = [
        Column("Rule", PREVIEW, list(map(" AND ".join, parts)), kind="prose", parts=parts),
        Column("Rows", "The rows that it would capture there.", rows),
        Column(
            "Rate", "The share of positives among them.", [percent(r.proportion) for r in rules]
        ),
        _gains(found, mine),
    ]
    edits = [Splice(position, in_place, (Entry(rule.conditions),)) for rule in rules]
    return Answer(proposals=edits, columns=columns)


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
    table = bench.table(draft.now, draft.without)
    found = _learner(bench, max_rules=most).alternatives(table, ALTERNATIVES, report)
    others = [
        one for one in map(Listing.of, found) if one.entries and one.entries != draft.now.entries
    ]
    if not others:
        return Answer(NOTHING)
    models = [bench.counted(draft.showing(other)) for other in others]
    changes = [summary(draft.now, other) for other in others]
    columns = [
        Column("Beside your list", PREVIEW, changes, kind="prose"),
        Column("Rules", "Before the else.", [str(len(other.entries)) for other in others]),
        _gains(models, bench.counted(draft)),
    ]
    return Answer(proposals=list(map(Take, others)), columns=columns)


def _completed(bench: Workbench, draft: Draft, most_rules: int, report: Callable) -> Listing:
    """The rules as they are, and others learned around them."""
    kept = [Rule(one.conditions, 0, 0, 0, 0, ()) for one in dict.fromkeys(draft.now.entries)]
    learner = _learner(bench, keep=kept, max_rules=most_rules)
    return Listing.of(learner(bench.table(draft.now, draft.without), report))


def _learner(bench: Workbench, **settings: Any) -> RiskListLearner:
    return RiskListLearner(target=bench.target, weight=bench.weight, **settings)  # type: ignore[arg-type]


def _gains(models: Sequence[FRLClassifier], mine: FRLClassifier) -> Column:
    meaning = "What the AUC gains over your list, on the rows that the search saw."
    return Column("Gain", meaning, [f"{_auc(one) - _auc(mine):+z.3f}" for one in models])


def _auc(model: FRLClassifier) -> float:
    return score(list_of(model), trained(list_of(model))).auc
