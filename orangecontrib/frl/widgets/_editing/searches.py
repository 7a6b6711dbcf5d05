"""What the editor can ask the search. Each answer is an edit, or several to choose from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from Orange.data import Table

from ... import FRLClassifier, RiskListLearner
from ..._classifier import learner_of, list_of
from ..._lists.conditions import texts_of
from ..._lists.figures import score, trained
from ..._lists.rules import Rule
from ..._messages.phrases import count_text, counted, percent, quoted
from .._tables.rule_columns import Column
from .differences import summary
from .draft import Draft, Entry, Listing
from .edits import Delete, Edit, Splice, Take
from .workbench import Workbench

SUGGESTIONS, ALTERNATIVES = 10, 6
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


def left_out(draft: Draft) -> str:
    parts = [quoted(draft.without), "what you deleted" * bool(draft.deleted)]
    what = " and ".join(filter(None, parts))
    return what and f"The search leaves out {what}. Do Without can allow it again."


def suggestions(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> Answer:
    mine, rules = bench.counted(draft), [entry.conditions for entry in draft.now.entries]
    learner, table = _posed(bench, draft)
    found = [
        bench.counted(draft.showing(draft.now.with_entries(map(Entry, changed))))
        for changed in learner._suggestions(table, rules, position, in_place, SUGGESTIONS, report)
    ]
    if not found:
        return Answer(NOTHING)
    found.sort(key=_auc, reverse=True)
    new = [model.rules[position] for model in found]
    parts = [texts_of(rule.conditions) for rule in new]
    rows = [count_text(rule.positives + rule.negatives) for rule in new]
    columns = [
        Column("Rule", PREVIEW, list(map(" AND ".join, parts)), kind="prose", parts=parts),
        Column("Rows", "The rows that it would capture there.", rows),
        Column("Rate", "The share of positives among them.", [percent(r.proportion) for r in new]),
        _gains(found, mine),
    ]
    added = [(Entry(rule.conditions),) for rule in new]
    edits = [Delete(position, one) if in_place else Splice(position, 0, one) for one in added]
    return Answer(proposals=edits, columns=columns)


def the_rest(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    most = bench.limits(draft).max_rules
    if len(draft.now.entries) >= most:
        return Answer(
            f"The list is full: its learner allows {counted(most, 'rule')}. Delete one, raise "
            "“Most rules” in the learner, or use Suggest Here."
        )
    return _completed(bench, draft, Take(draft.now), report)


def doing_without(column: str, bench: Workbench, draft: Draft, report: Callable) -> Answer:
    """Others in the place of the rules that use the column."""
    kept = draft.now.with_entries(one for one in draft.now.entries if column not in one.columns)
    return _completed(bench, draft, Take(kept, (column,)), report)


def alternatives(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    learner, table = _posed(bench, draft)
    found = learner.alternatives(table, ALTERNATIVES, report)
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


def _completed(bench: Workbench, draft: Draft, kept: Take, report: Callable) -> Answer:
    """What is kept as it is, and more learned around it."""
    entries = dict.fromkeys(kept.listing.entries)
    learner, table = _posed(bench, kept.applied(draft))
    learner.keep = [Rule(entry.conditions, 0, 0, 0, 0, ()) for entry in entries]
    learner.max_rules = max(learner.max_rules, len(entries))
    found = Listing.of(learner(table, report))
    new = [str(entry) for entry in found.entries if entry not in entries]
    note = "\n".join(["Learned:", *new]) if new else "Nothing more would improve the list."
    return Answer(note, replace(kept, listing=found))


def _posed(bench: Workbench, draft: Draft) -> tuple[RiskListLearner, Table]:
    """A learner with the limits of the list's own, and the table that it may use."""
    table = bench.table(draft.now, draft.without)
    limits = bench.limits(draft).within(draft.now.conditions, table.domain)
    learner = RiskListLearner(
        target=bench.target,
        weight=bench.weight,  # type: ignore[arg-type]
        miner=getattr(bench.source and learner_of(bench.source), "miner", None),
        **limits._asdict() | {"directions": dict(limits.directions)},
    )
    learner._avoid = [entry.columns for entry in draft.deleted]
    return learner, table


def _gains(models: Sequence[FRLClassifier], mine: FRLClassifier) -> Column:
    meaning = "What the AUC gains over your list, on the rows that the search saw."
    return Column("Gain", meaning, [f"{_auc(one) - _auc(mine):+z.3f}" for one in models])


def _auc(model: FRLClassifier) -> float:
    return score(list_of(model), trained(list_of(model))).auc
