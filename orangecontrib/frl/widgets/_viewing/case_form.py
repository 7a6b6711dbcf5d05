"""The form on which a case is scored by a checklist."""

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from .._controls.form import button, plain_label
from .._plots.points_scale import PointsScale
from .._tables.signs import SignsModel, SignsView
from .viewed import Viewed

INVITATION = "Tick what holds for a case, to see its points and its rule. All else scores 0."


class CaseForm(QWidget):
    #: With the rule that the case reaches, or None while there is no case.
    scored = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._viewed: Viewed | None = None
        self.signs = SignsModel()
        self.signs.ticks_changed.connect(self._add_up)
        self.view, self.total = SignsView(self.signs), plain_label()
        self.scale = PointsScale()
        self.clear_button = button("Clear", "Untick all.", lambda: self.signs.tick(()))
        below, layout = QHBoxLayout(), QVBoxLayout(self)
        below.addWidget(self.total, 1)
        below.addWidget(self.clear_button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addLayout(below)

    def show_list(self, viewed: Viewed | None) -> None:
        """The ticks stay where the same checklist comes again, as when its figures follow it."""
        lines, before = viewed.lines if viewed else [], self._viewed
        stays = lines == self.signs.lines and before is not None and before.row_ticks is None
        ticks = self.signs.ticked if stays else ()
        self._viewed = viewed
        self.setVisible(bool(lines))
        self.scale.show_points(viewed.list if viewed else None, None)
        self.signs.set_signs(lines, viewed.sign_columns if viewed else [])
        self.setMaximumWidth(self.view.wanted_width())
        self.signs.tick(viewed.row_ticks if viewed and viewed.row_ticks is not None else ticks)

    def set_text_size(self, percent: int) -> None:
        self.view.set_text_size(percent)
        font = self.view.horizontalHeader().font()
        font.setBold(True)
        self.total.setFont(font)
        self.scale.setFont(font)
        self.setMaximumWidth(self.view.wanted_width())

    def _add_up(self) -> None:
        viewed, ticked, points = self._viewed, self.signs.ticked, self.signs.points
        self.clear_button.setEnabled(bool(ticked))
        if viewed is None or not viewed.lines:
            return
        is_row, rule = ticked == viewed.row_ticks, viewed.rule_for(points, self.signs.red_flags)
        subject, is_case = "The connected row" if is_row else "This case", bool(ticked) or is_row
        self.total.setText(
            f"{subject} has {viewed.outcome(points, rule)}." if is_case else INVITATION
        )
        self.scale.show_points(viewed.list, points if is_case else None)
        self.scored.emit(rule if is_case else None)
