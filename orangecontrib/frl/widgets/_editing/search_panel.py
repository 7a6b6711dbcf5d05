"""The buttons that ask the search for help, and what it proposes."""

from collections.abc import Sequence
from functools import partial

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtWidgets import QGridLayout, QGroupBox, QListWidget, QListWidgetItem, QMenu

from .._controls.form import button
from .._controls.labels import tooltip
from . import searches
from .edits import Edit


class SearchPanel(QGroupBox):
    #: With a `Search`.
    asked = pyqtSignal(object)
    cancel = pyqtSignal()
    chosen = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__("Help from the search")
        self.suggest_button = button(
            "Suggest a Rule Here",
            "The best rules to insert above the selected one.",
            partial(self._suggest, False),
        )
        self.replace_button = button(
            "Suggest Instead",
            "The best rules to put in place of the selected one.",
            partial(self._suggest, True),
        )
        self.complete_button = button(
            "Learn the Rest",
            "Keep these rules in their order, and learn others around them.",
            lambda: self.asked.emit(searches.the_rest),
        )
        self.drop_button = button(
            "Do Without", "Replace the rules that use a column, and leave it out of later searches."
        )
        self.drop_button.setMenu(QMenu(self.drop_button))
        self.browse_button = button(
            "Alternatives",
            "Whole lists that are nearly as good, and use other columns.",
            lambda: self.asked.emit(searches.alternatives),
        )
        self.cancel_button = button("Cancel", "Stop the search that is running.", self.cancel.emit)
        self.list = QListWidget(wordWrap=True, alternatingRowColors=True)
        self.list.itemSelectionChanged.connect(self._row_chosen)
        self._proposals: Sequence[tuple[str, Edit]] = ()
        self._position = 0
        layout = QGridLayout(self)
        buttons = (
            self.suggest_button,
            self.replace_button,
            self.complete_button,
            self.drop_button,
            self.browse_button,
            self.cancel_button,
        )
        for at, one in enumerate(buttons):
            layout.addWidget(one, *divmod(at, 3))
        layout.addWidget(self.list, 2, 0, 1, 3)

    def offer(
        self,
        columns: Sequence[str],
        position: int,
        *,
        has_data: bool,
        has_model: bool,
        has_rule: bool,
    ) -> None:
        self._position = position
        for one in (self.suggest_button, self.complete_button, self.browse_button):
            one.setEnabled(has_model)
        self.replace_button.setEnabled(has_model and has_rule)
        self.drop_button.setEnabled(has_data and bool(columns))
        menu = self.drop_button.menu()
        if [action.data() for action in menu.actions()] != list(columns):
            menu.clear()
            for name in columns:
                menu.addAction(name.replace("&", "&&"), partial(self._drop, name)).setData(name)

    def _suggest(self, in_place: bool) -> None:
        self.asked.emit(partial(searches.suggestions, self._position, in_place))

    def _drop(self, column: str) -> None:
        self.asked.emit(partial(searches.doing_without, column))

    def show_proposals(self, proposals: Sequence[tuple[str, Edit]], note: str = "") -> None:
        self._proposals = ()
        self.list.clear()
        for text, _ in proposals:
            item = QListWidgetItem(text, self.list)
            item.setToolTip(tooltip("Click to try it. Undo takes it back."))
        if note:
            QListWidgetItem(note, self.list).setFlags(Qt.NoItemFlags)
        self._proposals = proposals

    def _row_chosen(self) -> None:
        for index in self.list.selectedIndexes():
            if index.row() < len(self._proposals):
                self.chosen.emit(self._proposals[index.row()][1])
