"""The list above the forms."""

from AnyQt.QtCore import QEvent, Qt
from AnyQt.QtWidgets import QSplitter, QWidget

#: Six rules and their else, with the heading and the scores, take so many lines of text.
LIST_LINES = 27
#: The least and the most of the height that the forms get.
FORMS_SHARE = 0.3, 0.4


class Panes(QSplitter):
    """Qt would leave the forms the most height that they ever needed."""

    _is_dragged = False

    def __init__(self, above: QWidget, forms: QWidget) -> None:
        super().__init__(Qt.Vertical, childrenCollapsible=False)
        self.addWidget(above)
        self.addWidget(forms)
        self.splitterMoved.connect(self._dragged)

    def _dragged(self) -> None:
        self._is_dragged = True

    def event(self, event: QEvent) -> bool:
        is_handled = super().event(event)
        if event.type() in (QEvent.Resize, QEvent.LayoutRequest) and not self._is_dragged:
            least, most = (int(share * self.height()) for share in FORMS_SHARE)
            forms = max(least, min(most, self.height() - LIST_LINES * self.fontMetrics().height()))
            self.setSizes([self.height() - self.handleWidth() - forms, forms])
        return is_handled
