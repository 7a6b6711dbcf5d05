"""The buttons that ask the search for help, and a table of what it proposes."""

from collections.abc import Callable
from functools import partial

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import (
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QMenu,
    QShortcut,
    QStackedWidget,
    QTableView,
    QWidget,
)

from .._controls.form import button, plain_label
from .._tables.rule_cells import RulesModel
from .._tables.rules_view import RulesView, selected_rows
from . import searches
from .draft import Draft, Entry
from .edits import Allow, Edit
from .overview import Overview
from .searches import Answer

IDLE = "What the search proposes appears here. Select a proposal to see it in the list above."
SUGGEST = {"rule": "Suggest &Here", "sign": "Suggest a &Sign"}


class SearchPanel(QGroupBox):
    #: With a `Question`.
    asked = pyqtSignal(object)
    cancelled = pyqtSignal()
    #: Another proposal is selected, or none.
    previewed = pyqtSignal()
    edited = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__("Help from the search")
        self._answer, self._position = Answer(), 0
        #: In the menu: the columns in use, and what the search leaves out.
        self._listed: tuple[list[str], list[str | Entry]] = [], []
        layout = QGridLayout(self)
        layout.addLayout(self._questions(), 0, 0, 1, 2)
        layout.addWidget(self._answers(), 1, 0, 3, 1)
        self.take_button = button(
            "&Take It", "Put the proposal into your list (Enter).", self._take
        )
        self.cancel_button = button(
            "Cancel", "Stop the search, or go back to your own list (Esc).", self.cancelled.emit
        )
        layout.addWidget(self.take_button, 1, 1)
        layout.addWidget(self.cancel_button, 2, 1)
        layout.setRowStretch(3, 1)
        layout.setColumnStretch(0, 1)
        self.show_answer(Answer())

    def _questions(self) -> QHBoxLayout:
        self.suggest_button = button(
            "Suggest &Here",
            "The best rules to insert above the selected one, or the best signs to add.",
            partial(self._suggest, False),
        )
        self.replace_button = button(
            "Suggest &Instead",
            "The best rules or signs to put in place of the selected one.",
            partial(self._suggest, True),
        )
        self.complete_button = button(
            "&Learn the Rest",
            "Keep what is there, and learn more around it. What you deleted stays out.",
            lambda: self.asked.emit(searches.the_rest),
        )
        self.drop_button = button(
            "Do &Without",
            "Replace all that uses a column, and leave it out of later searches. "
            "Or allow again what is left out.",
        )
        self.drop_button.setMenu(QMenu(self.drop_button))
        self.browse_button = button(
            "Alte&rnatives",
            "Whole lists that are nearly as good, and use other columns.",
            lambda: self.asked.emit(searches.alternatives),
        )
        row = QHBoxLayout()
        for one in (
            self.suggest_button,
            self.replace_button,
            self.complete_button,
            self.drop_button,
            self.browse_button,
        ):
            one.setMinimumWidth(70)  # Orange wants every window to fit into 800 pixels
            row.addWidget(one)
        return row

    def _answers(self) -> QWidget:
        self.view, self.note = RulesView(RulesModel()), plain_label()
        self.note.setAlignment(Qt.AlignCenter)
        self.view.setSelectionMode(QTableView.SingleSelection)
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.view.doubleClicked.connect(self._take)
        for key in ("Return", "Enter"):
            _on_key(self.view, key, self._take)
        _on_key(self.view, "Esc", self.cancelled.emit)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.view)
        self._pages.addWidget(self.note)
        return self._pages

    @property
    def proposal(self) -> Edit | None:
        return next((self._answer.proposals[at] for at in selected_rows(self.view)), None)

    def offer(self, draft: Draft, position: int, overview: Overview) -> None:
        self._position, columns = position, draft.now.columns
        self.suggest_button.setText(SUGGEST[draft.form.entry])
        has_model = overview.table is not None and overview.model is not None
        for one in (self.suggest_button, self.complete_button, self.browse_button):
            one.setEnabled(has_model)
        self.replace_button.setEnabled(has_model and position < len(draft.now.entries))
        left_out: list[str | Entry] = [*draft.without, *draft.deleted]
        self.drop_button.setEnabled(overview.table is not None and bool(columns or left_out))
        if self._listed != (columns, left_out):
            self._listed = columns, left_out
            self._fill_menu()

    def _fill_menu(self) -> None:
        menu, (columns, left_out) = self.drop_button.menu(), self._listed
        for action in menu.actions():  # one of them may be what brought us here
            menu.removeAction(action)
            action.deleteLater()
        for name in columns:
            menu.addAction(name.replace("&", "&&"), partial(self._drop, name))
        menu.addSeparator()
        for one in left_out:
            text = f"Allow again: {one}".replace("&", "&&")
            menu.addAction(text, partial(self.edited.emit, Allow(one)))

    def show_answer(self, answer: Answer, is_running: bool = False) -> None:
        self._answer = answer
        self.view.model().set_columns(answer.columns)
        self.note.setText(answer.note or IDLE)
        self._pages.setCurrentWidget(self.view if answer.proposals else self.note)
        self.take_button.setEnabled(False)
        self.cancel_button.setEnabled(is_running or bool(answer.proposals))
        if answer.proposals and self.isAncestorOf(self.window().focusWidget()):
            self.view.setFocus()

    def _suggest(self, in_place: bool) -> None:
        self.asked.emit(partial(searches.suggestions, self._position, in_place))

    def _drop(self, column: str) -> None:
        self.asked.emit(partial(searches.doing_without, column))

    def _selection_changed(self) -> None:
        self.take_button.setEnabled(self.proposal is not None)
        self.previewed.emit()

    def _take(self) -> None:
        if self.proposal is not None:
            self.edited.emit(self.proposal)


def _on_key(within: QWidget, key: str, run: Callable[[], object]) -> None:
    shortcut = QShortcut(QKeySequence(key), within)
    shortcut.setContext(Qt.WidgetShortcut)
    shortcut.activated.connect(run)
