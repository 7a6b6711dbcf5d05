"""What is wrong with a typed text, said right under it."""

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QLabel


class Complaint(QLabel):
    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.PlainText, visible=False)
        self.setStyleSheet("border-left: 3px solid #D55E00; padding-left: 4px")

    def say(self, *lines: str) -> None:
        self.setText("\n".join(lines))
        self.setVisible(bool(lines))
