"""A step of undo and redo."""

from collections.abc import Callable

from AnyQt.QtWidgets import QUndoCommand

from .draft import Draft


class Change(QUndoCommand):
    """From one state to another. None is no edits: the editor then follows its model."""

    def __init__(
        self, before: Draft | None, after: Draft | None, show: Callable[[Draft | None], None]
    ) -> None:
        super().__init__()
        self._before, self._after, self._show = before, after, show

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)
