import numpy as np
from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.annotated_data import ANNOTATED_DATA_SIGNAL_NAME, create_annotated_table
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from .. import FRLClassifier
from .._lists.call_list import CallList
from .._lists.rules import rule_text
from ._canvas import (
    HOW_TO_HOLD_OUT,
    nothing_arrived,
    open_at_full_size,
    show_all,
    waits_for_download,
)
from ._controls.labels import escape, in_widget_words
from ._plots.scene import IMAGE_WRITERS
from ._resources import icon
from ._tables.rule_cells import RulesModel
from ._tables.rules_report import html_table, html_tables
from ._tables.rules_view import RulesView, select_rows, selected_rows, selection_key
from ._viewing.acting import ActingPage
from ._viewing.tabs import TextSize, ViewerTabs
from ._viewing.take_away import TakeAway
from ._viewing.viewed import Viewed

NO_MODEL = "Connect the model of a Risk List or a Checklist."


class OWRuleListViewer(OWWidget):
    name = "Rule List Viewer"
    description = "Read a falling rule list, check it on test rows, and act on it."
    icon = icon("rule-list-viewer")
    priority = 3
    keywords = "rule list viewer, frl, rules, export, sql, gains, budget"

    class Inputs:
        model = Input("Model", FRLClassifier)
        data = Input("Data", Table)

    class Outputs:
        selected_data = Output("Selected Data", Table, default=True)
        annotated_data = Output(ANNOTATED_DATA_SIGNAL_NAME, Table)
        rules = Output("Rules", Table, dynamic=False)
        ranked_data = Output("Ranked Data", Table)

    class Error(OWWidget.Error):
        unusable_data = Msg("{}")
        unusable_value = Msg("{}")
        export_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        data_notices = Msg("{}")
        unmatched_values = Msg("{}")
        some_own_rows = Msg(f"{{}} Test rows are Data Sampler's Remaining Data.\n{HOW_TO_HOLD_OUT}")
        export_notices = Msg("{}")

    class Information(OWWidget.Information):
        no_class = Msg("The data has no values of '{}', so only its rows are counted.")
        own_rows = Msg(
            "These are training rows. Test rows are Data Sampler's Remaining Data.\n"
            + HOW_TO_HOLD_OUT
        )
        no_rows_to_send = Msg("This model holds no rows. Connect data to send the selected ones.")

    settings_version = 1
    #: By their text, so that a selection outlasts a new fit that keeps the rule.
    selection: list[str] = Setting([], schema_only=True)
    limit_rows: bool = Setting(False, schema_only=True)
    budget: int = Setting(100)
    #: In percent.
    control: int = Setting(0, schema_only=True)
    counts_money: bool = Setting(False, schema_only=True)
    value_column: str = Setting("", schema_only=True)
    value: float = Setting(100.0, schema_only=True)
    cost: float = Setting(10.0, schema_only=True)
    text_size: int = Setting(100)
    auto_send: bool = Setting(True)

    want_main_area = False
    graph_name = "picture"
    graph_writers = IMAGE_WRITERS

    def __init__(self) -> None:
        super().__init__()
        self.model: FRLClassifier | None = None
        self.data: Table | None = None
        self.viewed: Viewed | None = None

        self.rules_model = RulesModel()
        self.view = RulesView(self.rules_model)
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.calls: CallList | None = None
        self.exports = TakeAway()
        self.exports.started.connect(self._clear_export_messages)
        self.exports.failed.connect(lambda text: self.Error.export_failed(text))
        self.exports.noticed.connect(lambda texts: show_all(self.Warning.export_notices, texts))
        self.acting = ActingPage(self, self.exports.rows_button, self._terms_changed)
        self.tabs = ViewerTabs(self.view, self.acting, self.exports)
        self.controlArea.layout().addWidget(self.tabs)
        self.sizes = TextSize()
        self.sizes.changed.connect(self._resize_text)
        self.sizes.set_percent(self.text_size)
        self.tabs.setCornerWidget(self.sizes)
        self.buttonsArea.layout().addWidget(self.exports.outcome, 1)
        gui.auto_send(self.buttonsArea, self, "auto_send")
        open_at_full_size(self)
        self._show()

    def sizeHint(self) -> QSize:
        return QSize(1180, 640) * (self.text_size / 100)

    def _resize_text(self, percent: int) -> None:
        self.text_size = percent
        self.tabs.set_text_size(percent)

    @Inputs.model
    def set_model(self, model: FRLClassifier | None) -> None:
        self.model = model

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data

    def handleNewSignals(self) -> None:
        for group in (
            self.Warning,
            self.Information,
            self.Error.unusable_data,
            self.Error.export_failed,
        ):
            group.clear()
        is_ready = not waits_for_download(self)
        viewed = self.viewed = Viewed(self.model, self.data) if self.model and is_ready else None
        self._show()
        self.Outputs.rules.send(viewed.model.to_table(viewed.other_data) if viewed else None)
        self.commit.now()

    def _show(self) -> None:
        viewed = self.viewed
        self.tabs.show_list(
            viewed, "" if self.model else nothing_arrived(self, "Model") or NO_MODEL
        )
        self.acting.offer_columns(viewed.applied.rows if viewed and viewed.applied else None)
        self._show_calls()
        if viewed is not None:
            select_rows(self.view, self._selected_rules())
            self.Error.unusable_data(viewed.problem, shown=bool(viewed.problem))
            show_all(self.Warning.data_notices, viewed.notices)
            show_all(
                self.Warning.unmatched_values, viewed.applied.notices if viewed.applied else ()
            )
            self.Information.own_rows(shown=viewed.has_only_own_rows)
            is_mixed = viewed.learned > 0 and not viewed.has_only_own_rows
            self.Warning.some_own_rows(viewed.overlap, shown=is_mixed)
            self.Information.no_class(viewed.list.class_name, shown=viewed.lacks_class)

    def _show_calls(self) -> None:
        applied, problem = self.viewed.applied if self.viewed else None, ""
        try:
            self.calls = applied.call_list(self.acting.terms) if applied else None
        except ValueError as error:
            self.calls, problem = None, in_widget_words(error)
        self.Error.unusable_value(problem, shown=bool(problem))
        self.acting.show_calls(self.viewed, self.calls, problem)
        self.exports.offer(self.viewed, self.calls, self.acting.terms.limit, self._selected_rules())

    def _clear_export_messages(self) -> None:
        self.Error.export_failed.clear()
        self.Warning.export_notices.clear()

    def _terms_changed(self) -> None:
        self._show_calls()
        self.commit.deferred()

    def _selected_rules(self) -> list[int]:
        rules, chosen = (
            self.model.rules if self.model else (),
            set(map(selection_key, self.selection)),
        )
        return [at for at, rule in enumerate(rules) if selection_key(rule_text(rule)) in chosen]

    def _selection_changed(self) -> None:
        if self.model is not None:
            self.selection = [rule_text(self.model.rules[row]) for row in selected_rows(self.view)]
            self.exports.offer(
                self.viewed, self.calls, self.acting.terms.limit, self._selected_rules()
            )
            self.commit.deferred()

    @gui.deferred
    def commit(self) -> None:
        chosen, applied = self._selected_rules(), self.viewed.applied if self.viewed else None
        selected = annotated = ranked = None
        self.Information.no_rows_to_send(
            shown=bool(chosen) and not applied and not self.Error.active
        )
        if applied is not None:
            captured = np.flatnonzero(np.isin(applied.rule_index, chosen))
            selected = applied.rows[captured] if len(captured) else None
            annotated = create_annotated_table(applied.with_rules, captured)
            ranked = self.calls.table() if self.calls else None
        self.Outputs.selected_data.send(selected)
        self.Outputs.annotated_data.send(annotated)
        self.Outputs.ranked_data.send(ranked)

    def copy_to_clipboard(self) -> None:
        if self.tabs.open_plots is None:
            self.exports.copy_as("Text")
        else:
            super().copy_to_clipboard()

    @property
    def picture(self) -> QWidget | None:
        """What Save Image saves: the open tab, whole."""
        return self.tabs.picture() if self.viewed else None

    def send_report(self) -> None:
        if self.viewed is not None:
            tables = html_table(self.viewed.sign_columns) + html_tables(self.viewed.figure_columns)
            notes = escape("\n".join(self.viewed.notes(self.acting.terms.limit)))
            self.report_raw(escape(self.viewed.heading), f"<p>{notes}</p>{tables}")
            if self.tabs.open_plots:
                plots, caption = self.tabs.open_plots
                self.report_plot(self.tabs.tabText(self.tabs.currentIndex()), plots.for_report())
                self.report_caption(escape(caption))
