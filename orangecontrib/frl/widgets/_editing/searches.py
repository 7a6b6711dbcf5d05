"""What the editor can ask the search. Each answer is an edit, or several to choose from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from Orange.data import Table

from ... import ChecklistLearner, FRLClassifier, RiskListLearner
from ..._checklist import suggested_signs
from ..._classifier import learner_of, list_of
from ..._fitting.checklist_settings import MOST_SEARCHED_POINTS, TOO_MANY_POINTS
from ..._guarded_learner import avoid
from ..._lists.conditions import texts_of
from ..._lists.figures import score, trained
from ..._lists.rules import Rule
from ..._messages.phrases import count_text, counted, percent, quoted
from ..._risk_list import suggested_rules
from .._tables.rule_columns import RuleColumn
from .differences import summary
from .draft import Draft, Entry, Listing
from .edits import Delete, Edit, Splice, Take
from .workbench import Workbench

SUGGESTIONS, ALTERNATIVES = 10, 6
PREVIEW = "Select it to see it in the list above. Nothing changes until you take it."
NOTHING_FOUND = "The search found nothing that fits."


class Answer(NamedTuple):
    note: str = ""
    #: To make at once.
    edit: Edit | None = None
    #: To choose from, each with its row of the columns.
    proposals: Sequence[Edit] = ()
    columns: Sequence[RuleColumn] = ()


#: The last argument is told the progress.
Question = Callable[[Workbench, Draft, Callable], Answer]


def left_out(draft: Draft) -> str:
    parts = [quoted(draft.without), "what you deleted" * bool(draft.deleted)]
    what = " and ".join(filter(None, parts))
    return what and f"The search leaves out {what}. Do Without can allow it again."


def suggestions(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> Answer:
    def edit_for(entry: Entry) -> Edit:
        return Delete(position, (entry,)) if in_place else Splice(position, 0, (entry,))

    if draft.now.points > MOST_SEARCHED_POINTS:
        return Answer(TOO_MANY_POINTS)
    models = {
        entry: bench.counted(edit_for(entry).applied(draft))
        for entry in _suggested(position, in_place, bench, draft, report)
    }
    if not models:
        return Answer(NOTHING_FOUND)
    new = sorted(models, key=lambda entry: _auc(models[entry]), reverse=True)
    parts = [texts_of(entry.conditions) for entry in new]
    title, texts = "Sign" if draft.is_checklist else "Rule", list(map(" AND ".join, parts))
    columns = [RuleColumn(title, PREVIEW, texts, kind="prose", parts=parts)]
    if draft.is_checklist:
        columns.append(
            RuleColumn("Points", "What it would add.", [f"+{one.points}" for one in new])
        )
        counts = bench.meeting(Listing(tuple(new)))
    else:
        rules = (models[entry].rules[position] for entry in new)
        counts = [(rule.positives + rule.negatives, rule.positives) for rule in rules]
    rates = [percent(positives / rows) if rows else "" for rows, positives in counts]
    columns += [
        RuleColumn("Rows", "The rows that it would apply to.", [count_text(n) for n, _ in counts]),
        RuleColumn("Rate", "The share of positives among them.", rates),
        _gains([models[entry] for entry in new], bench.counted(draft)),
    ]
    return Answer(proposals=list(map(edit_for, new)), columns=columns)


def _suggested(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> list[Entry]:
    learner, table = _posed(bench, draft)
    if isinstance(learner, ChecklistLearner):
        others = draft.spliced(position, in_place).now.signs
        signs = suggested_signs(learner, table, others, SUGGESTIONS, report)
        return [Entry.of(sign) for sign in signs if sign not in draft.now.signs]
    rules = [entry.conditions for entry in draft.now.entries]
    lists = suggested_rules(learner, table, rules, position, in_place, SUGGESTIONS, report)
    return [Entry(changed[position]) for changed in lists]


def the_rest(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    used, most, unit = _room(bench, draft)
    if used >= most:
        return Answer(
            f"The list is full: its learner allows {counted(most, unit)}. Delete something, raise "
            f"“Most {unit}s” in the learner, or ask for a suggestion."
        )
    return _completed(bench, draft, Take(draft.now), report)


def doing_without(column: str, bench: Workbench, draft: Draft, report: Callable) -> Answer:
    """Others in the place of the entries that use the column."""
    kept = draft.with_entries(one for one in draft.now.entries if column not in one.columns)
    return _completed(bench, draft, Take(kept.now, (column,)), report)


def alternatives(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    learner, table = _posed(bench, draft)
    found = learner.alternatives(table, ALTERNATIVES, report)
    others = [
        one for one in map(Listing.of, found) if one.entries and one.entries != draft.now.entries
    ]
    if not others:
        return Answer(NOTHING_FOUND)
    models = [bench.counted(draft.showing(other)) for other in others]
    changes = [summary(draft.now, other) for other in others]
    sizes = [str(len(other.entries)) for other in others]
    columns = [
        RuleColumn("Beside your list", PREVIEW, changes, kind="prose"),
        RuleColumn("Signs" if draft.is_checklist else "Rules", "How many it has.", sizes),
        _gains(models, bench.counted(draft)),
    ]
    return Answer(proposals=list(map(Take, others)), columns=columns)


def _room(bench: Workbench, draft: Draft) -> tuple[int, int, str]:
    """How much the list has, how much its learner allows, and of what."""
    limits = bench.limits(draft)
    if draft.is_checklist:
        return draft.now.points, limits.points_to_learn, "point"
    return len(set(draft.now.entries)), limits.max_rules, "rule"


def _completed(bench: Workbench, draft: Draft, kept: Take, report: Callable) -> Answer:
    """What is kept as it is, and more learned around it."""
    left, entries = kept.applied(draft), dict.fromkeys(kept.listing.entries)
    used, most, _ = _room(bench, left)
    if used >= most:
        return Answer("The list is still full, so nothing more was learned.", kept)
    learner, table = _posed(bench, left, draft.is_checklist)
    learner.keep = left.now.signs or [Rule(entry.conditions, 0, 0, 0, 0, ()) for entry in entries]
    found = Listing.of(learner(table, report))
    known = {entry.conditions for entry in entries}
    new = [entry for entry in found.entries if entry.conditions not in known]
    if not new:
        return Answer("Nothing more would improve the list.", kept)
    if found.signs:  # the learner sorts them, where a person's are to stay in their places
        levels = left.now.levels if left.keeps_levels else found.levels
        found = Listing((*kept.listing.entries, *new), levels)
    return Answer("\n".join(["Learned:", *map(str, new)]), replace(kept, listing=found))


def _posed(
    bench: Workbench, draft: Draft, of_signs: bool = False
) -> tuple[RiskListLearner | ChecklistLearner, Table]:
    """A learner with the limits of the list's own, and the table that it may use."""
    table, of_signs = bench.table(draft.now, draft.without), of_signs or draft.is_checklist
    limits = bench.limits(draft).within(draft.now.conditions, table.domain)
    shared: dict[str, Any] = {
        "target": bench.target,
        "weight": bench.weight,
        "max_rules": limits.max_rules,
        "min_captured": limits.min_captured,
        "groups": limits.groups,
        "directions": dict(limits.directions),
    }
    miner = getattr(bench.source and learner_of(bench.source), "miner", None)
    learner = (
        ChecklistLearner(max_points=limits.points_to_learn, **shared)
        if of_signs
        else RiskListLearner(max_conditions=limits.max_conditions, miner=miner, **shared)
    )
    avoid(learner, [one.columns for one in draft.deleted if bool(one.points) == of_signs])
    return learner, table


def _gains(models: Sequence[FRLClassifier], mine: FRLClassifier) -> RuleColumn:
    meaning = "What the AUC gains over your list, on the rows that the search saw."
    return RuleColumn("Gain", meaning, [f"{_auc(one) - _auc(mine):+z.3f}" for one in models])


def _auc(model: FRLClassifier) -> float:
    return score(list_of(model), trained(list_of(model))).auc
