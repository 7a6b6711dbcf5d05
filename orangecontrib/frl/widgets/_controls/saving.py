"""Ask where to save, and say why a file could not be written."""

from collections.abc import Callable, Mapping
from pathlib import Path

from AnyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from .labels import tooltip


class Saver:
    def __init__(self, parent: QWidget, failed: Callable[[str], None]) -> None:
        self._parent, self._failed, self._folder = parent, failed, Path.home()

    def save(
        self, title: str, stem: str, kinds: Mapping[str, str], write: Callable[[Path], object]
    ) -> Path | None:
        """`kinds` names each extension. Return the file, if it was written."""
        path = self._ask(title, stem, kinds)
        if path is None:
            return None
        self._folder = path.parent
        try:
            write(path)
        except InterruptedError:
            return None
        except (OSError, ValueError) as error:
            reason = str(getattr(error, "strerror", None) or error).rstrip(".")
            self._failed(f"Could not save {path.name}: {reason}.")
            return None
        return path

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
