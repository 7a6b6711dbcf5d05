"""A list, counted: all that the editor shows of it, as plain values."""

import contextlib
from dataclasses import dataclass, field, replace

from Orange.data import Table

from ... import FRLClassifier
from ..._classifier import list_of
from ..._formats.sentences import headline
from ..._lists.figures import trained
from ..._messages.phrases import quoted
from .._tables.applied import Applied
from .._tables.rule_columns import Column, list_columns, rule_columns
from .differences import differences
from .draft import Draft
from .edits import Edit
from .scores import score_line
from .workbench import Workbench


@dataclass
class Sheet:
    #: The list as it stands, if it can be counted; and the data as its rules read it.
    model: FRLClassifier | None = None
    table: Table | None = None
    heading: str = ""
    columns: list[Column] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    error: str = ""
    test_error: str = ""


def sheet_of(draft: Draft, bench: Workbench, start_name: str = "At the start") -> Sheet:
    sheet, test_data = Sheet(table=bench.data), bench.test_data
    try:
        sheet.table = None if bench.data is None else bench.table(draft.now)
        sheet.model = bench.model(draft)
    except ValueError as error:
        sheet.error = f"{error} The rules are kept."
    model = sheet.model
    if model is None:
        sheet.columns = rule_columns([entry.conditions for entry in draft.now.entries])
        sheet.heading = (
            "These rules are not counted."
            if draft.now.entries
            else "Connect a model, data, or both."
        )
        return sheet
    rule_list, start, tested = list_of(model), None, None
    if draft.start.entries and draft.start != draft.now:
        with contextlib.suppress(ValueError):  # its columns may be gone
            start = bench.model(draft.showing(draft.start))
    before = start and (start, trained(list_of(start)))
    sheet.remarks.append(
        score_line("Training rows", (model, trained(rule_list)), before, start_name)
    )
    if test_data is not None:
        try:
            tested = Applied(model, test_data)
            before = start and (start, Applied(start, test_data).figures)
            if tested.figures.has_class:
                sheet.remarks.append(
                    score_line("Test Data", (model, tested.figures), before, start_name)
                )
        except ValueError as error:
            sheet.test_error = str(error)
    sheet.columns = list_columns(rule_list, tested.figures if tested else None)
    _mark_changes(sheet, draft)
    sheet.heading = headline(rule_list)
    sheet.notices = [*rule_list.notices, *(tested.notices if tested else ())]
    if sheet.table is not None and (
        broken := bench.limits(draft).broken(draft.now.conditions, sheet.table.domain)
    ):
        sheet.notices.append(
            f"The list now goes against the direction that its learner has for {quoted(broken)}."
        )
    return sheet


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
        sheet.columns.insert(
            1 + next(at for at, one in enumerate(sheet.columns) if one.parts), column
        )
