"""The size at which a widget first opens."""

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget

#: For the window's frame and title.
FRAME = QSize(20, 60)


def open_at_full_size(window: QWidget) -> None:
    """Qt would stop at two thirds of the screen, which cuts off columns on a laptop."""
    room = window.screen().availableGeometry()
    size = window.sizeHint().boundedTo(room.size() - FRAME)
    window.resize(size.expandedTo(window.size()) if window.isVisible() else size)
    # Left to Qt, a window that nearly fills the screen can have its title above the top.
    if window.height() > room.height() - 2 * FRAME.height():
        spare = (room.size() - window.size() - FRAME).expandedTo(QSize(0, 0)) / 2
        window.move(room.x() + spare.width(), room.y() + spare.height())
