"""Ask where to save, and say why a file could not be written."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QFileDialog, QMessageBox, QProgressDialog, QWidget

from .labels import tooltip


class Saver:
    def __init__(self, parent: QWidget, failed: Callable[[str], None]) -> None:
        self._parent, self._failed, self._folder = parent, failed, Path.home()

    def save(
        self, title: str, stem: str, kinds: Mapping[str, str], write: Callable[[Path], object]
    ) -> None:
        """`kinds` names each extension."""
        path = self._ask(title, stem, kinds)
        if path is None:
            return
        self._folder = path.parent
        try:
            with suppress(InterruptedError):
                write(path)
        except (OSError, ValueError) as error:
            reason = str(getattr(error, "strerror", None) or error).rstrip(".")
            self._failed(f"Could not save {path.name}: {reason}.")

    def _ask(self, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
        """Not every file dialog adds the extension, or then warns of a file that has it."""
        filters, usual = (
            {f"{name} (*.{end})": end for end, name in kinds.items()},
            next(iter(kinds)),
        )
        suggestion = str(self._folder / f"{stem}.{usual}")
        name, kind = QFileDialog.getSaveFileName(
            self._parent, title, suggestion, ";;".join(filters)
        )
        typed = Path(name).suffix[1:].lower()
        # Among several kinds, the extension chooses one.
        if not name or typed in kinds or (typed.isalpha() and len(kinds) == 1):
            return Path(name) if name else None
        path = Path(f"{name.rstrip('.')}.{filters.get(kind, usual)}")
        question = tooltip(f"{path.name} already exists. Replace it?")
        if path.exists() and QMessageBox.question(self._parent, title, question) != QMessageBox.Yes:
            return None
        return path


@contextmanager
def waiting(parent: QWidget, text: str) -> Iterator[Callable[[float], None]]:
    """A callback for the share done. If the work is long, a dialog shows that, and can cancel."""
    dialog = QProgressDialog(text, "Cancel", 0, 1000, parent, minimumDuration=1000)
    dialog.setWindowModality(Qt.ApplicationModal)

    def report(done: float) -> None:
        dialog.setValue(int(done * dialog.maximum()))
        if dialog.wasCanceled():
            raise InterruptedError

    try:
        yield report
    finally:
        dialog.reset()
        dialog.deleteLater()
