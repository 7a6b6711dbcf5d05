"""The size at which a widget first opens."""

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget

#: For the window's frame and title.
FRAME = QSize(20, 60)


def open_at_full_size(window: QWidget) -> None:
    """Qt would stop at two thirds of the screen, which cuts off columns on a laptop."""
    window.resize(window.sizeHint().boundedTo(window.screen().availableSize() - FRAME))
