"""A line that sets where a checklist's levels start."""

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtWidgets import QHBoxLayout, QLabel, QWidget

from .._controls.form import button, line_edit, plain_label
from .complaint import Complaint
from .draft import Draft
from .edits import SetLevels
from .reading import levels_in
from .undo_keys import pass_undo_keys

STAY, FOLLOW = "They stay when the signs change.", "They are chosen again when the signs change."


class LevelsForm(QWidget):
    edited = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.text = line_edit(
            "Such as 6, 4, 2",
            "The least sum of each level. Change them, and press Enter.",
            maximumWidth=180,
        )
        self.text.returnPressed.connect(self._read_text)
        pass_undo_keys(self.text)
        caption = QLabel("Le&vels start at:")
        caption.setBuddy(self.text)
        self.choose_button = button(
            "Choose A&gain",
            "Take the levels that suit the training rows best, now and whenever the signs change.",
            lambda: self.edited.emit(SetLevels(None)),
        )
        self.state, self.complaint = plain_label(), Complaint()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (caption, self.text, self.choose_button, self.state, self.complaint):
            layout.addWidget(part, int(part in (self.state, self.complaint)))

    def show_levels(self, draft: Draft) -> None:
        self.setVisible(bool(draft.now.signs))
        self.text.setText(", ".join(map(str, draft.now.levels or ())))
        self.state.setText(STAY if draft.keeps_levels else FOLLOW)
        self._complain()

    def _complain(self, *lines: str) -> None:
        self.complaint.say(*lines)
        self.state.setVisible(not lines)

    def _read_text(self) -> None:
        try:
            edit = levels_in(self.text.text())
        except ValueError as error:
            self._complain(str(error))
        else:
            self._complain()
            self.edited.emit(edit)
