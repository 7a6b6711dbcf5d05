"""A list, counted: all that the editor shows of it, as plain values."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from Orange.data import Table

from ... import FRLClassifier
from ..._classifier import list_of
from ..._formats.sentences import caution, headline, overlap
from ..._lists.conditions import describe, texts_of
from ..._messages.phrases import count_text, quoted
from .._controls.labels import escape, in_widget_words
from .._tables.applied import Applied
from .._tables.rule_columns import RuleColumn, list_columns, rule_columns
from .._tables.rules_report import html_table, html_tables
from .differences import differences
from .draft import Draft, Listing
from .edits import Edit
from .scores import TO_TEST, remarks
from .workbench import Workbench

NEW_SIGN = "a new sign…"


@dataclass
class Overview:
    #: The list as it stands, if it can be counted; and the data as its rules read it.
    model: FRLClassifier | None = None
    table: Table | None = None
    is_checklist: bool = False
    heading: str = ""
    #: Of the rules or signs, with a last row for a new one; and of a checklist's levels.
    columns: list[RuleColumn] = field(default_factory=list)
    levels: list[RuleColumn] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    error: str = ""
    test_error: str = ""

    def html(self) -> str:
        lines = [one for one in (*self.remarks, *self.notices) if one not in ("", TO_TEST)]
        scores = f"<p>{'<br>'.join(escape(in_widget_words(line)) for line in lines)}</p>"
        if not self.is_checklist:
            return scores + html_tables(self.columns)
        signs = [replace(column, texts=column.texts[:-1]) for column in self.columns]
        return scores + html_table(signs) + (html_tables(self.levels) if self.levels else "")


def overview_of(draft: Draft, bench: Workbench, start_name: str = "At the start") -> Overview:
    overview = Overview(table=bench.data, is_checklist=draft.is_checklist)
    try:
        overview.table = None if bench.data is None else bench.table(draft.now)
        overview.model = bench.model(draft)
    except ValueError as error:
        overview.error = f"{error} The rules are kept."
    if overview.model is None:
        rules = [entry.conditions for entry in draft.now.entries]
        overview.columns = _sign_columns(draft.now) if draft.is_checklist else rule_columns(rules)
        overview.heading = "These rules are not counted." * bool(rules)
        return overview
    rule_list, tested = list_of(overview.model), None
    try:
        tested = None if bench.test_data is None else Applied(overview.model, bench.test_data)
    except ValueError as error:
        overview.test_error = str(error)
    overview.heading = headline(rule_list)
    if bench.source and overview.model is not bench.source and bench.is_untouched(draft):
        overview.heading = f"{headline(list_of(bench.source))}, counted anew on Data"
    overview.columns = list_columns(rule_list, tested.figures if tested else None)
    if draft.is_checklist:
        overview.levels, overview.columns = overview.columns, _sign_columns(draft.now)
    if draft.now.signs and overview.table is not None:
        rows = [count_text(met) for met, _ in bench.meeting(draft.now)]
        overview.columns.append(RuleColumn("Rows", "The training rows that have it.", [*rows, ""]))
    _mark_changes(overview, draft)
    overview.remarks = remarks(overview.model, tested, _start(draft, bench), start_name)
    overview.notices = [*_doubts(draft, bench, overview), caution(rule_list), *rule_list.notices]
    overview.notices += tested.notices if tested else []
    return overview


def _sign_columns(listing: Listing) -> list[RuleColumn]:
    entries = listing.entries
    parts = [*(texts_of(one.conditions, short=True) for one in entries), [NEW_SIGN]]
    texts = [*(describe(one.conditions) for one in entries), NEW_SIGN]
    meaning = "A row gets the points of every sign that it has, also of several on one column."
    return [
        RuleColumn("Sign", meaning, texts, kind="prose", parts=parts),
        RuleColumn("Points", meaning, [*(f"+{one.points}" for one in entries), ""]),
    ]


def _start(draft: Draft, bench: Workbench) -> FRLClassifier | None:
    if draft.start.entries and draft.start != draft.now:
        with contextlib.suppress(ValueError):  # its columns may be gone
            return bench.model(draft.showing(draft.start))
    return None


def _doubts(draft: Draft, bench: Workbench, overview: Overview) -> Iterator[str]:
    """Data on the wrong input, and directions that were overruled."""
    if bench.has_new_rows and bench.test_data is None:
        yield (
            "Data holds rows that the model did not learn from, and the list is counted anew on "
            "them. To check it on held-out rows, connect them to Test Data instead."
        )
    if bench.seen_test_rows and bench.test_data is not None:
        yield f"Test Data: {overlap(bench.seen_test_rows, len(bench.test_data))}"
    if overview.table is not None and (
        broken := bench.limits(draft).broken(draft.now.conditions, overview.table.domain)
    ):
        yield f"The list now goes against the direction that its learner has for {quoted(broken)}."


def preview_of(edit: Edit, draft: Draft, bench: Workbench) -> Overview:
    """The list as the edit would leave it, beside the present one."""
    proposed = replace(edit.applied(draft), start=draft.now)
    overview = overview_of(proposed, bench, "Your list")
    overview.heading = "Preview. Take It makes this your list, and Cancel goes back to your own."
    if gone := differences(draft.now, proposed.now).gone:
        overview.remarks.append(f"Gone: {'; '.join(map(str, gone))}.")
    return overview


def _mark_changes(overview: Overview, draft: Draft) -> None:
    marks = differences(draft.start, draft.now).marks
    if draft.start.entries and any(marks):
        texts = [mark and f"● {mark}" for mark in [*marks, ""]]
        is_short = all(" " not in mark for mark in marks)
        meaning = "How it differs from the list that you started from."
        column = RuleColumn(
            "Change", meaning, texts, kind="label" if is_short else "prose", section="Changes"
        )
        beside = next(at for at, one in enumerate(overview.columns) if one.parts)
        overview.columns.insert(beside + 1 + draft.is_checklist, column)
