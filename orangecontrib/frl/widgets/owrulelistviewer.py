from pathlib import Path

import numpy as np
from AnyQt.QtCore import QSize
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QApplication, QTabWidget, QWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.annotated_data import ANNOTATED_DATA_SIGNAL_NAME, create_annotated_table
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from .. import FRLClassifier
from .._classifier import list_of
from .._formats import sentences
from .._formats.portability import export_notices
from .._lists.budget import gains
from .._lists.figures import trained
from .._lists.rules import RuleList, rule_text
from ._controls.exporting import EXPORTS, Shown, ask_for_path, export_button, save_text
from ._controls.form import Form, button
from ._controls.labels import escape, in_widget_words
from ._host.messages import show_all, waits_for_download
from ._host.resources import icon
from ._host.window import open_at_full_size
from ._plots.gains import GainsPlot
from ._plots.scene import IMAGE_WRITERS, CaptionedPlots
from ._plots.search import SearchPlots
from ._tables.applied import Applied
from ._tables.rule_columns import cells_of, list_columns, row_column
from ._tables.rules_model import RulesModel
from ._tables.rules_report import html_tables
from ._tables.rules_view import RulesPanel, RulesView
from ._tables.selection import select_rows, selected_rows, selection_key

#: In percent.
TEXT_SIZES = range(100, 251, 25)


class OWRuleListViewer(OWWidget):
    name = "Rule List Viewer"
    description = "Read a falling rule list, check it on other data, and act on it."
    icon = icon("rule-list-viewer")
    priority = 6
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
        export_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        data_notices = Msg("{}")
        unmatched_values = Msg("{}")
        changed_columns = Msg("{}")

    class Information(OWWidget.Information):
        no_class = Msg("The data has no values of '{}', so only its rows are counted.")
        no_rows_to_send = Msg("This model holds no rows. Connect data to send the selected ones.")

    settings_version = 1
    #: By their text, so that a selection outlasts a new fit that keeps the rule.
    selection: list[str] = Setting([], schema_only=True)
    limit_rows: bool = Setting(False, schema_only=True)
    budget: int = Setting(100)
    text_size: int = Setting(100)
    auto_send: bool = Setting(True)

    want_main_area = False
    graph_name = "picture"
    graph_writers = IMAGE_WRITERS

    def __init__(self) -> None:
        super().__init__()
        self.model: FRLClassifier | None = None
        self.data: Table | None = None
        #: The model on the connected data, or else on its training rows.
        self._applied: Applied | None = None
        self._folder = Path.home()

        self.rules_model = RulesModel()
        self.view = RulesView(self.rules_model)
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.panel, self.gains_plot, self.search_plots = (
            RulesPanel(self.view),
            GainsPlot(),
            SearchPlots(),
        )
        self.gains_tab, self.search_tab = (
            CaptionedPlots(self.gains_plot),
            CaptionedPlots(self.search_plots),
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(self.panel, "Rules")
        self.tabs.addTab(self.gains_tab, "Gains")
        self.tabs.addTab(self.search_tab, "How It Was Found")
        self.controlArea.layout().addWidget(self.tabs)
        self._add_buttons()
        self._resize_text(0)
        open_at_full_size(self)
        self._show()

    def _add_buttons(self) -> None:
        Form(self.buttonsArea, self, None, self._budget_changed).number(
            "budget",
            (1, 10**9, 10),
            "How many rows you can call, visit or test. Ranked Data is cut there.",
            "I can act on",
            suffix=" rows",
            switch="limit_rows",
        )
        self.copy_button = export_button("Copy As", "Copy the list to the clipboard.", self.copy_as)
        self.save_button = export_button("Save As", "Save the list in a file.", self.save_as)
        self.smaller_button = button("A−", "Smaller text (Ctrl+−).", lambda: self._resize_text(-1))
        self.larger_button = button(
            "A+", "Larger text, as for a projector (Ctrl++).", lambda: self._resize_text(1)
        )
        self.smaller_button.setShortcut(QKeySequence(QKeySequence.ZoomOut))
        self.larger_button.setShortcut(QKeySequence(QKeySequence.ZoomIn))
        for one in (self.smaller_button, self.larger_button):
            one.setFixedWidth(3 * self.fontMetrics().height())
        gui.rubber(self.buttonsArea)
        for one in (self.smaller_button, self.larger_button, self.copy_button, self.save_button):
            self.buttonsArea.layout().addWidget(one)
        gui.auto_send(self.buttonsArea, self, "auto_send")

    def sizeHint(self) -> QSize:
        return QSize(1200, 600)

    def _resize_text(self, steps: int) -> None:
        wanted = self.text_size + steps * TEXT_SIZES.step
        self.text_size = min(max(wanted, TEXT_SIZES[0]), TEXT_SIZES[-1])
        self.smaller_button.setEnabled(self.text_size > TEXT_SIZES[0])
        self.larger_button.setEnabled(self.text_size < TEXT_SIZES[-1])
        self.panel.set_text_size(self.text_size)
        for tab in (self.gains_tab, self.search_tab):
            tab.caption.setFont(self.panel.remarks.font())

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
        self._apply_to_rows()
        self._show()
        has_table = self.model is not None and not waits_for_download(self)
        self.Outputs.rules.send(
            self.model.to_table(self._other_data) if self.model and has_table else None
        )
        self.commit.now()

    def _apply_to_rows(self) -> None:
        self._applied = None
        if self.model is None or waits_for_download(self):
            return
        rows = self.model.original_data if self.data is None else self.data
        try:
            self._applied = None if rows is None else Applied(self.model, rows)
        except ValueError as error:
            self.Error.unusable_data(str(error))
        show_all(self.Warning.unmatched_values, self._applied.notices if self._applied else ())

    @property
    def _other(self) -> Applied | None:
        return self._applied if self._applied and self._applied.is_other_data else None

    @property
    def _other_data(self) -> Table | None:
        return self._other.rows if self._other else None

    @property
    def _budget(self) -> int | None:
        return self.budget if self.limit_rows else None

    def _show(self) -> None:
        for one in (self.copy_button, self.save_button):
            one.setEnabled(self.model is not None)
        self.search_plots.show_model(self.model)
        if self.model is None:
            self.rules_model.set_columns([])
            self.panel.heading.setText("Connect the model of a Risk List or FRL widget.")
            self.search_tab.caption.clear()
        else:
            rule_list = list_of(self.model)
            self._show_table(self.model, rule_list)
            self.panel.heading.setText(sentences.headline(rule_list))
            self.search_tab.caption.setText(
                f"{sentences.certificate(rule_list)} {sentences.early_stop(rule_list)}".strip()
            )
            show_all(self.Warning.data_notices, rule_list.notices)
        self._show_remarks()

    def _show_table(self, model: FRLClassifier, rule_list: RuleList) -> None:
        other, fired = self._other, None
        if other is not None and len(other.rows) == 1:
            fired, failed = int(other.rule_index[0]), model.failed_conditions(other.rows[0])
            columns = list_columns(rule_list)[:-2]
            columns.insert(3, row_column(rule_list, model.domain, other.rows, failed))
        else:
            columns = list_columns(rule_list, other.figures if other else None)
            self.Information.no_class(
                rule_list.class_name, shown=other is not None and not other.figures.has_class
            )
        self.rules_model.set_columns(columns, fired)
        select_rows(self.view, self._selected_rules())
        if fired is not None:
            self.view.scrollTo(self.rules_model.index(fired, 0))

    def _show_remarks(self) -> None:
        self._remarks, found, budget_text = [], None, ""
        if self.model is not None:
            rule_list, other = list_of(self.model), self._other
            found = self._applied.gains if self._applied else gains(rule_list, None, None)
            budget_text = sentences.budget_text(found, self.budget) if self.limit_rows else ""
            is_tested = other is not None and other.figures.has_class and len(other.rows) > 1
            self._remarks = [
                sentences.findings(
                    rule_list, trained(rule_list), "its training rows", intervals=True
                ),
                sentences.findings(rule_list, other.figures, "the other data", intervals=True)
                if other and is_tested
                else sentences.trust(rule_list),
                budget_text,
                f"{sentences.decision(rule_list)} {sentences.shrinking(rule_list)}".strip(),
                in_widget_words(sentences.caution(rule_list)),
            ]
        self.panel.remarks.setText("\n".join(filter(None, self._remarks)))
        self.gains_plot.show_gains(found, self._budget)
        self.gains_tab.caption.setText(
            budget_text or "Check “I can act on” to see how far a budget reaches."
        )

    def _budget_changed(self) -> None:
        self._show_remarks()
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
            self.commit.deferred()

    @gui.deferred
    def commit(self) -> None:
        chosen, applied = self._selected_rules(), self._applied
        selected = annotated = ranked = None
        self.Information.no_rows_to_send(
            shown=bool(chosen) and not applied and not self.Error.active
        )
        if applied is not None:
            captured = np.flatnonzero(np.isin(applied.rule_index, chosen))
            selected = applied.rows[captured] if len(captured) else None
            annotated = create_annotated_table(applied.with_rules, captured)
            ranked = applied.ranked(self._budget)
        self.Outputs.selected_data.send(selected)
        self.Outputs.annotated_data.send(annotated)
        self.Outputs.ranked_data.send(ranked)

    def _notes(self, model: FRLClassifier) -> list[str]:
        return [*filter(None, self._remarks), *map(in_widget_words, model.notices)]

    def _exported(self, form: str) -> str | None:
        self.Error.export_failed.clear()
        model, export = self.model, EXPORTS[form]
        if model is None:
            return None
        cells = cells_of(self.rules_model.columns)
        try:
            text = export.write(
                Shown(model, self._other_data, self.panel.heading.text(), cells, self._notes(model))
            )
        except ValueError as error:
            self.Error.export_failed(str(error))
            return None
        show_all(
            self.Warning.changed_columns,
            export_notices(list_of(model), model.domain) if export.is_code else (),
        )
        return text

    def copy_as(self, form: str) -> None:
        text = self._exported(form)
        if text is not None:
            QApplication.clipboard().setText(text)

    def save_as(self, form: str) -> None:
        text = self._exported(form)
        if text is not None and (path := ask_for_path(self, form, self._folder)):
            self._folder = path.parent
            try:
                save_text(path, text)
            except (OSError, UnicodeError) as error:
                reason = getattr(error, "strerror", None) or error
                self.Error.export_failed(f"Could not save {path.name}: {reason}.")

    def copy_to_clipboard(self) -> None:
        if self.tabs.currentWidget() is self.panel:
            self.copy_as("Text")
        else:
            super().copy_to_clipboard()

    @property
    def picture(self) -> QWidget | None:
        """What Save Image saves: the open tab, whole."""
        if self.model is None:
            return None
        tab = self.tabs.currentWidget()
        return self.panel.picture() if tab is self.panel else tab.plots

    def send_report(self) -> None:
        if self.model is not None:
            self.report_raw(
                escape(self.panel.heading.text()), html_tables(self.rules_model.columns)
            )
            self.report_caption(escape("\n".join(self._notes(self.model))))
            if (tab := self.tabs.currentWidget()) is not self.panel:
                self.report_plot(self.tabs.tabText(self.tabs.currentIndex()), tab.plots)
                self.report_caption(escape(tab.caption.text()))
