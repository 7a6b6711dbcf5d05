"""A list, counted: all that the editor shows of it, as plain values."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from Orange.data import Table

from ... import FRLClassifier
from ..._candidates.constraints import against_directions
from ..._classifier import list_of
from ..._exports.sentences import cautions, headline, new_rows, overlap, title
from ..._lists.conditions import describe, texts_of
from ..._lists.figures import Figures, findings_of, trained
from ..._lists.score import ListForm
from ..._messages.phrases import count_text, counted, percent, quoted
from .._canvas import HOW_TO_HOLD_OUT
from .._controls.labels import escape, in_widget_words
from .._tables.applied import Applied
from .._tables.rule_columns import RuleColumn, list_columns, rule_columns
from .._tables.rules_report import html_table, html_tables
from .differences import differences
from .draft import Draft, Listing
from .edits import Edit
from .workbench import Workbench

NEW_SIGN = "a new sign…"
TO_TEST = f"Test Data shows how this list does on new rows. {HOW_TO_HOLD_OUT}"


@dataclass
class Overview:
    #: The list as it stands, if it can be counted; and the data as its rules read it.
    model: FRLClassifier | None = None
    table: Table | None = None
    #: What a person adds to it: a rule, or a sign.
    entry: str = ListForm.entry
    heading: str = ""
    #: The table of a checklist's signs, with a last row for a new one; and that of the rules.
    signs: list[RuleColumn] = field(default_factory=list)
    rules: list[RuleColumn] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    error: str = ""
    test_error: str = ""

    @property
    def columns(self) -> list[RuleColumn]:
        """Of the table that is edited."""
        return self.signs or self.rules

    @property
    def levels(self) -> list[RuleColumn]:
        """Of the table beside it."""
        return self.signs and self.rules

    def html(self) -> str:
        lines = [one for one in (*self.remarks, *self.notices) if one not in ("", TO_TEST)]
        scores = f"<p>{'<br>'.join(escape(line) for line in lines)}</p>"
        signs = [replace(column, texts=column.texts[:-1]) for column in self.signs]
        return scores + html_table(signs) + (html_tables(self.rules) if self.rules else "")


def overview_of(draft: Draft, bench: Workbench, start_name: str = "At the start") -> Overview:
    overview = Overview(table=bench.data, entry=draft.form.entry)
    if draft.is_checklist:
        overview.signs = _sign_columns(draft.now)
    try:
        overview.table = None if bench.data is None else bench.table(draft.now)
        overview.model = bench.model(draft)
    except ValueError as error:
        overview.error = f"{error} The rules are kept."
    if overview.model is None:
        overview.rules = [] if overview.signs else rule_columns(draft.now.given.rules or ())
        overview.heading = "These rules are not counted." if draft.now.entries else ""
        return overview
    rule_list, tested = list_of(overview.model), None
    try:
        tested = None if bench.test_data is None else Applied(overview.model, bench.test_data)
    except ValueError as error:
        overview.test_error = str(error)
    overview.heading = title(rule_list)
    if bench.source and not bench.is_own_data and bench.is_untouched(draft):
        overview.heading = f"{headline(list_of(bench.source))}, counted anew on Data"
    overview.rules = list_columns(rule_list, tested.observed if tested else None)
    if overview.signs and overview.table is not None:
        rows = [count_text(met) for met, _ in bench.meeting(draft, draft.now)]
        overview.columns.append(RuleColumn("Rows", "The training rows that have it.", [*rows, ""]))
    _mark_changes(overview, draft)
    overview.remarks = remarks(overview.model, tested, _start(draft, bench), start_name)
    notices = [*cautions(rule_list), *rule_list.fit.notices, *(tested.notices if tested else ())]
    overview.notices = [*_doubts(draft, bench, overview), *map(in_widget_words, notices)]
    return overview


def _sign_columns(listing: Listing) -> list[RuleColumn]:
    entries = listing.entries
    parts = [*(texts_of(one.conditions, short=True) for one in entries), [NEW_SIGN]]
    texts = [*(describe(one.conditions) for one in entries), NEW_SIGN]
    meaning = "A row gets the points of every sign that it has, also of several on one column."
    return [
        RuleColumn("Sign", meaning, texts, kind="prose", parts=parts),
        RuleColumn("Points", meaning, [*(f"{one.points:+g}" for one in entries), ""]),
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
            "them. If you only meant to test it on them, connect them to Test Data."
        )
    if bench.seen_test_rows and bench.test_data is not None:
        yield f"Test Data: {overlap(bench.seen_test_rows, len(bench.test_data))}"
    if overview.table is not None and (
        broken := against_directions(
            bench.limits(draft), draft.now.conditions, overview.table.domain
        )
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
    marks = differences(draft.start, draft.now, draft.deleted).marks
    if draft.start.entries and any(marks):
        texts = [mark and f"● {mark}" for mark in [*marks, ""]]
        is_short = all(" " not in mark for mark in marks)
        meaning = "How it differs from the list that you started from."
        column = RuleColumn(
            "Change", meaning, texts, kind="label" if is_short else "prose", section="Changes"
        )
        names = [one.title for one in overview.columns]
        beside = next(at for at, name in enumerate(names) if name in ("Conditions", "Points"))
        overview.columns.insert(beside + 1, column)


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
                "Test rows",
                lambda one: (tested if one is model else Applied(one, tested.rows)).figures,
            )
        )
    elif not expected:
        lines.append(TO_TEST)
    return list(filter(None, lines))


def _score(model: FRLClassifier, figures: Figures) -> str:
    found, positives, false_alarms, _, auc = findings_of(list_of(model), figures)
    share = f" ({percent(found / positives)})" if positives else ""
    ranking = "" if math.isnan(auc) else f", AUC {auc:.3f}"
    alarms = counted(false_alarms, "false alarm")
    return f"finds {count_text(found)} of {count_text(positives)}{share}, {alarms}{ranking}"
