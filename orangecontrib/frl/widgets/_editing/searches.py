"""What the editor can ask the search. Each answer is an edit, or several to choose from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ... import FRLClassifier
from ..._candidates.constraints import limits_within
from ..._classifier import list_of, mining_of
from ..._fitting.searching import searched_lists, suggested_lists
from ..._fitting.settings import (
    MOST_LEARNED_POINTS,
    MOST_SEARCHED_POINTS,
    TOO_MANY_POINTS,
    SearchSettings,
)
from ..._lists.conditions import texts_of
from ..._lists.figures import findings_of, trained
from ..._messages.phrases import count_text, counted, percent, quoted
from ..._rows.training import TrainingSet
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
    parts = [quoted(draft.without), "what you deleted" if draft.deleted else ""]
    what = " and ".join(filter(None, parts))
    return what and f"The search leaves out {what}. Do Without can allow it again."


def suggestions(
    position: int, in_place: bool, bench: Workbench, draft: Draft, report: Callable
) -> Answer:
    def edit_for(entry: Entry) -> Edit:
        return Delete(position, (entry,)) if in_place else Splice(position, 0, (entry,))

    if draft.form.points > MOST_SEARCHED_POINTS:
        return Answer(TOO_MANY_POINTS)
    models = {
        entry: bench.counted(edit_for(entry).applied(draft))
        for entry in _suggested(position, in_place, bench, draft, report)
    }
    if not models:
        return Answer(NOTHING_FOUND)
    new = sorted(models, key=lambda entry: _auc(models[entry]), reverse=True)
    parts = [texts_of(entry.conditions) for entry in new]
    title, texts = draft.form.entry.title(), list(map(" AND ".join, parts))
    columns = [RuleColumn(title, PREVIEW, texts, kind="prose", parts=parts)]
    if draft.is_checklist:
        columns.append(
            RuleColumn("Points", "What it would add.", [f"{one.points:+g}" for one in new])
        )
        counts = bench.meeting(draft, Listing(tuple(new)))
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
    training, settings = _posed(bench, draft)
    found = suggested_lists(
        training, settings, position, in_place, SUGGESTIONS, draft.shrinkage, report
    )
    return [Listing.from_list(one).entries[position] for one in found]


def the_rest(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    used, most, unit = _room(bench, draft)
    if used >= most:
        return Answer(
            f"The list is full: its learner allows {counted(most, unit)}. Delete something, raise "
            f"the learner's limit of {unit}s, or ask for a suggestion."
        )
    return _completed(bench, draft, Take(draft.now), report)


def doing_without(column: str, bench: Workbench, draft: Draft, report: Callable) -> Answer:
    """Others in the place of the entries that use the column."""
    kept = draft.with_entries(one for one in draft.now.entries if column not in one.columns)
    return _completed(bench, draft, Take(kept.now, (column,)), report)


def alternatives(bench: Workbench, draft: Draft, report: Callable) -> Answer:
    training, settings = _posed(bench, draft)
    afresh = replace(settings, form=replace(settings.form, signs=()), rules=())
    found = searched_lists(training, afresh, ALTERNATIVES, report)
    others = [
        one
        for one in map(Listing.from_list, found)
        if one.entries and one.entries != draft.now.entries
    ]
    if not others:
        return Answer(NOTHING_FOUND)
    models = [bench.counted(draft.showing(other)) for other in others]
    changes = [summary(draft.now, other) for other in others]
    sizes = [str(len(other.entries)) for other in others]
    columns = [
        RuleColumn("Beside your list", PREVIEW, changes, kind="prose"),
        RuleColumn(f"{draft.form.entry.title()}s", "How many it has.", sizes),
        _gains(models, bench.counted(draft)),
    ]
    return Answer(proposals=list(map(Take, others)), columns=columns)


def _room(bench: Workbench, draft: Draft) -> tuple[float, int, str]:
    """How much the list has, how much its learner allows, and of what."""
    limits = bench.limits(draft)
    if draft.is_checklist:
        return draft.form.points, min(limits.max_points, MOST_LEARNED_POINTS), "point"
    return len(set(draft.now.entries)), limits.max_rules, "rule"


def _completed(bench: Workbench, draft: Draft, kept: Take, report: Callable) -> Answer:
    """What is kept as it is, and more learned around it."""
    left, entries = kept.applied(draft), dict.fromkeys(kept.listing.entries)
    left = replace(left, started_as_score=draft.is_checklist)  # its last sign may have gone
    used, most, _ = _room(bench, left)
    if used >= most:
        return Answer("The list is still full, so nothing more was learned.", kept)
    distinct = replace(left, now=Listing(tuple(entries), left.now.flags))
    found = Listing.from_list(searched_lists(*_posed(bench, distinct), 1, report)[0])
    known = {entry.conditions for entry in entries}
    new = [entry for entry in found.entries if entry.conditions not in known]
    if not new:
        return Answer("Nothing more would improve the list.", kept)
    if found.signs:  # the learner sorts them, where a person's are to stay in their places
        levels = left.now.levels if left.keeps_levels else found.levels
        found = Listing((*kept.listing.entries, *new), levels)
    return Answer("\n".join(["Learned:", *map(str, new)]), replace(kept, listing=found))


def _posed(bench: Workbench, draft: Draft) -> tuple[TrainingSet, SearchSettings]:
    """The rows that a search may use, and the limits of the list's own learner."""
    table, form = bench.table(draft.now, draft.without), draft.form
    limits = limits_within(bench.limits(draft), draft.now.conditions, table.domain)
    settings = SearchSettings(
        bench.weight,
        replace(limits, max_points=min(limits.max_points, MOST_LEARNED_POINTS)),
        form,
        (*draft.now.given.flags, *(draft.now.given.rules or ())),
        mining=None if bench.source is None or draft.is_checklist else mining_of(bench.source),
        avoid=tuple(one.columns for one in draft.deleted if one.kind == form.entry),
    )
    return TrainingSet(table, bench.target, limits.groups, limits.follow_up), settings


def _gains(models: Sequence[FRLClassifier], mine: FRLClassifier) -> RuleColumn:
    meaning = "What the AUC gains over your list, on the rows that the search saw."
    return RuleColumn("Gain", meaning, [f"{_auc(one) - _auc(mine):+z.3f}" for one in models])


def _auc(model: FRLClassifier) -> float:
    return findings_of(list_of(model), trained(list_of(model))).auc
