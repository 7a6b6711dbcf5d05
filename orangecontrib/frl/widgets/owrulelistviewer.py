from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QApplication, QFileDialog, QMenu, QPushButton, QTabWidget, QWidget
from Orange.data import ContinuousVariable, DiscreteVariable, Table
from Orange.data.util import get_unique_names
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.annotated_data import ANNOTATED_DATA_SIGNAL_NAME, create_annotated_table
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from .. import FRLClassifier
from .._classifier import list_of
from .._formats import sentences
from .._formats.portability import export_notices
from .._lists import figures
from .._lists.applying import apply_list
from .._lists.rows import row_weights
from ._controls.exporting import EXPORTS, save_text
from ._controls.labels import escape, in_widget_words, tooltip
from ._host.resources import icon
from ._plots.scene import IMAGE_WRITERS
from ._plots.search import SearchPlots
from ._tables.rules_model import RulesModel, observed_columns, row_column, trained_columns
from ._tables.rules_view import RulesPanel, html_table
from ._tables.selection import select_rows, selected_rows


class OWRuleListViewer(OWWidget):
    name = "Rule List Viewer"
    description = "Read a falling rule list, check it on other data, and take it away."
    icon = icon("rule-list-viewer")
    priority = 40
    keywords = "rule list viewer, frl, rules, export, sql"

    class Inputs:
        model = Input("Model", FRLClassifier)
        data = Input("Data", Table)

    class Outputs:
        selected_data = Output("Selected Data", Table, default=True)
        annotated_data = Output(ANNOTATED_DATA_SIGNAL_NAME, Table)
        rules = Output("Rules", Table, dynamic=False)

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
    auto_send: bool = Setting(True)

    want_main_area = False
    graph_name = "picture"
    graph_writers = IMAGE_WRITERS

    def __init__(self) -> None:
        super().__init__()
        self.model: FRLClassifier | None = None
        self.data: Table | None = None
        #: The connected data or else the model's training rows; and each row's rule.
        self._rows: Table | None = None
        self._rule_index = np.empty(0, int)
        #: The connected data, if the list can be applied to it and was not trained on it.
        self._other_data: Table | None = None
        self._folder = Path.home()

        self.rules_model = RulesModel()
        self.panel, self.search_plots = RulesPanel(self.rules_model), SearchPlots()
        self.view = self.panel.view
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.panel, "Rules")
        self.tabs.addTab(self.search_plots, "Search")
        self.controlArea.layout().addWidget(self.tabs)
        self.copy_button = self._menu_button(
            "Copy As", "Copy the list to the clipboard.", self.copy_as
        )
        self.save_button = self._menu_button("Save As", "Save the list in a file.", self.save_as)
        gui.rubber(self.buttonsArea)
        gui.auto_send(self.buttonsArea, self, "auto_send")
        self._show()

    def _menu_button(self, label: str, tip: str, action: Callable[[str], None]) -> QPushButton:
        button, menu = QPushButton(label, toolTip=tooltip(tip), autoDefault=False), QMenu(self)
        for form in EXPORTS:
            menu.addAction(form, partial(action, form))
        button.setMenu(menu)
        self.buttonsArea.layout().addWidget(button)
        return button

    def sizeHint(self) -> QSize:
        return QSize(1020, 520)

    @Inputs.model
    def set_model(self, model: FRLClassifier | None) -> None:
        self.model = model

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data

    def handleNewSignals(self) -> None:
        self.clear_messages()
        self._apply_to_rows()
        self._show()
        self.Outputs.rules.send(self.model and self.model.to_table(self._other_data))
        self.commit.now()

    def _apply_to_rows(self) -> None:
        self._rows = self._other_data = None
        if self.model is None:
            return
        training = self.model.original_data
        rows = training if self.data is None else self.data
        if rows is None:
            return
        try:
            self._rule_index, notices = apply_list(list_of(self.model), self.model.domain, rows)
            row_weights(rows)
        except ValueError as error:
            self.Error.unusable_data(str(error))
        else:
            self._rows, self._other_data = rows, None if rows is training else rows
            self.Warning.unmatched_values("\n".join(notices), shown=bool(notices))

    def _show(self) -> None:
        for button in (self.copy_button, self.save_button):
            button.setEnabled(self.model is not None)
        self.search_plots.show_model(self.model)
        if self.model is None:
            self.rules_model.set_columns([])
            self.panel.heading.setText("Connect the model of an FRL or Soft FRL widget.")
            self.panel.remarks.clear()
            return
        rule_list, other = list_of(self.model), self._other_data
        columns, fired = trained_columns(rule_list), None
        if other is not None and len(other) == 1:
            fired = int(self._rule_index[0])
            columns.insert(2, row_column(rule_list, self.model.failed_conditions(other[0])))
        elif other is not None:
            columns += observed_columns(
                rule_list, figures.observe(rule_list, self.model.domain, other, self._rule_index)
            )
            self.Information.no_class(rule_list.class_name, shown=False)
        self.rules_model.set_columns(columns, fired)
        select_rows(self.view, self._selected_rules())
        if fired is not None:
            self.view.scrollTo(self.rules_model.index(fired, 0))
        self.panel.heading.setText(sentences.headline(rule_list))
        remarks = [
            f"{sentences.decision(rule_list)} The dotted line on each bar marks this threshold.",
            sentences.certificate(rule_list),
            in_widget_words(sentences.caution(rule_list)),
        ]
        self.panel.remarks.setText("\n".join(filter(None, remarks)))
        self.Warning.data_notices("\n".join(rule_list.notices), shown=bool(rule_list.notices))

    def _selected_rules(self) -> list[int]:
        rules = () if self.model is None else self.model.rules
        return [at for at, rule in enumerate(rules) if str(rule) in self.selection]

    def _selection_changed(self) -> None:
        if self.model is not None:
            self.selection = [str(self.model.rules[row]) for row in selected_rows(self.view)]
            self.commit.deferred()

    @gui.deferred
    def commit(self) -> None:
        chosen, selected, annotated = self._selected_rules(), None, None
        self.Information.no_rows_to_send(
            shown=bool(chosen) and self._rows is None and not self.data
        )
        if self.model is not None and self._rows is not None:
            captured = np.flatnonzero(np.isin(self._rule_index, chosen))
            selected = self._rows[captured] if len(captured) else None
            annotated = create_annotated_table(self._with_rules(self.model, self._rows), captured)
        self.Outputs.selected_data.send(selected)
        self.Outputs.annotated_data.send(annotated)

    def _with_rules(self, model: FRLClassifier, rows: Table) -> Table:
        names = get_unique_names(rows.domain, ["Rule", "Probability"])
        labels = [f"{at}: {rule}" for at, rule in enumerate(model.rules, 1)]
        probabilities = np.array([rule.probability for rule in model.rules])[self._rule_index]
        rows = rows.add_column(DiscreteVariable(names[0], labels), self._rule_index, to_metas=True)
        return rows.add_column(ContinuousVariable(names[1]), probabilities, to_metas=True)

    def _exported(self, form: str) -> str | None:
        self.Error.export_failed.clear()
        if self.model is None:
            return None
        try:
            text = EXPORTS[form].write(self.model, self._other_data)
        except ValueError as error:
            self.Error.export_failed(str(error))
            return None
        notices = export_notices(list_of(self.model), self.model.domain)
        self.Warning.changed_columns("\n".join(notices), shown=bool(notices))
        return text

    def copy_as(self, form: str) -> None:
        text = self._exported(form)
        if text is not None:
            QApplication.clipboard().setText(text)

    def save_as(self, form: str) -> None:
        text, extension = self._exported(form), EXPORTS[form].extension
        if text is None:
            return
        suggestion = str(self._folder / f"rules.{extension}")
        path, _ = QFileDialog.getSaveFileName(self, f"Save as {form}", suggestion, f"*.{extension}")
        if path:
            self._folder = Path(path).parent
            try:
                save_text(path, text)
            except (OSError, UnicodeError) as error:
                reason = getattr(error, "strerror", None) or error
                self.Error.export_failed(f"Could not save {Path(path).name}: {reason}.")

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
        return (
            self.panel.picture() if self.tabs.currentWidget() is self.panel else self.search_plots
        )

    def send_report(self) -> None:
        if self.model is not None:
            self.report_raw(escape(self.panel.heading.text()), html_table(self.rules_model))
            self.report_caption(escape("\n".join([self.panel.remarks.text(), *self.model.notices])))
            if self.tabs.currentWidget() is self.search_plots:
                self.report_plot("Search", self.search_plots)
