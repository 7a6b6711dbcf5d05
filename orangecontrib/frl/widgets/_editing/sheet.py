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
from .._tables.applied import Applied
from .._tables.rule_columns import Column, list_columns, rule_columns
from .._tables.rules_report import html_table, html_tables
from .differences import differences
from .draft import Draft, Listing
from .edits import Edit
from .scores import remarks
from .workbench import Workbench

NEW_SIGN = "a new sign…"


@dataclass
class Sheet:
    #: The list as it stands, if it can be counted; and the data as its rules read it.
    model: FRLClassifier | None = None
    table: Table | None = None
    is_checklist: bool = False
    heading: str = ""
    #: Of the rules or signs, with a last row for a new one; and of a checklist's levels.
    columns: list[Column] = field(default_factory=list)
    levels: list[Column] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    error: str = ""
    test_error: str = ""

    def html(self) -> str:
        if not self.is_checklist:
            return html_tables(self.columns)
        signs = [replace(column, texts=column.texts[:-1]) for column in self.columns]
        return html_table(signs) + (html_tables(self.levels) if self.levels else "")


def sheet_of(draft: Draft, bench: Workbench, start_name: str = "At the start") -> Sheet:
    sheet = Sheet(table=bench.data, is_checklist=draft.is_checklist)
    try:
        sheet.table = None if bench.data is None else bench.table(draft.now)
        sheet.model = bench.model(draft)
    except ValueError as error:
        sheet.error = f"{error} The rules are kept."
    if sheet.model is None:
        rules = [entry.conditions for entry in draft.now.entries]
        sheet.columns = _sign_columns(draft.now) if draft.is_checklist else rule_columns(rules)
        sheet.heading = "These rules are not counted." * bool(rules)
        return sheet
    rule_list, tested = list_of(sheet.model), None
    try:
        tested = None if bench.test_data is None else Applied(sheet.model, bench.test_data)
    except ValueError as error:
        sheet.test_error = str(error)
    sheet.heading = headline(rule_list)
    if bench.source and sheet.model is not bench.source and bench.is_untouched(draft):
        sheet.heading = f"{headline(list_of(bench.source))}, counted anew on Data"
    sheet.columns = list_columns(rule_list, tested and tested.figures)
    if draft.is_checklist:
        sheet.levels, sheet.columns = sheet.columns, _sign_columns(draft.now)
    if draft.now.signs and sheet.table is not None:
        rows = [count_text(met) for met, _ in bench.meeting(draft.now)]
        sheet.columns.append(Column("Rows", "The training rows that have it.", [*rows, ""]))
    _mark_changes(sheet, draft)
    sheet.remarks = remarks(sheet.model, tested, _start(draft, bench), start_name)
    sheet.notices = [*_doubts(draft, bench, sheet), caution(rule_list), *rule_list.notices]
    sheet.notices += tested.notices if tested else []
    return sheet


def _sign_columns(listing: Listing) -> list[Column]:
    entries = listing.entries
    parts = [*(texts_of(one.conditions, short=True) for one in entries), [NEW_SIGN]]
    texts = [*(describe(one.conditions) for one in entries), NEW_SIGN]
    meaning = "A row gets the points of every sign that it has, also of several on one column."
    return [
        Column("Sign", meaning, texts, kind="prose", parts=parts),
        Column("Points", meaning, [*(f"+{one.points}" for one in entries), ""]),
    ]


def _start(draft: Draft, bench: Workbench) -> FRLClassifier | None:
    if draft.start.entries and draft.start != draft.now:
        with contextlib.suppress(ValueError):  # its columns may be gone
            return bench.model(draft.showing(draft.start))
    return None


def _doubts(draft: Draft, bench: Workbench, sheet: Sheet) -> Iterator[str]:
    """Data on the wrong input, and directions that were overruled."""
    if bench.has_new_rows and bench.test_data is None:
        yield (
            "Data holds rows that the model did not learn from, and the list is counted anew on "
            "them. To check it on held-out rows, connect them to Test Data instead."
        )
    if bench.seen_test_rows:
        yield f"Test Data: {overlap(bench.seen_test_rows, len(bench.test_data))}"
    if sheet.table is not None and (
        broken := bench.limits(draft).broken(draft.now.conditions, sheet.table.domain)
    ):
        yield f"The list now goes against the direction that its learner has for {quoted(broken)}."


def preview_of(edit: Edit, draft: Draft, bench: Workbench) -> Sheet:
    """The list as the edit would leave it, beside the present one."""
    proposed = replace(edit.applied(draft), start=draft.now)
    sheet = sheet_of(proposed, bench, "Your list")
    sheet.heading = "Preview. Take It makes this your list, and Cancel goes back to your own."
    if gone := differences(draft.now, proposed.now).gone:
        sheet.remarks.append(f"Gone: {'; '.join(map(str, gone))}.")
    return sheet


def _mark_changes(sheet: Sheet, draft: Draft) -> None:
    marks = differences(draft.start, draft.now).marks
    if draft.start.entries and any(marks):
        texts = [mark and f"● {mark}" for mark in [*marks, ""]]
        is_short = all(" " not in mark for mark in marks)
        meaning = "How it differs from the list that you started from."
        column = Column(
            "Change", meaning, texts, kind="label" if is_short else "prose", section="Changes"
        )
        beside = next(at for at, one in enumerate(sheet.columns) if one.parts)
        sheet.columns.insert(beside + 1 + draft.is_checklist, column)
