"""Print a page of HTML through the browser engine that Orange's reports use."""

from functools import partial
from pathlib import Path

from AnyQt.QtCore import QByteArray, QMarginsF, QObject, pyqtSignal
from AnyQt.QtGui import QPageLayout
from AnyQt.QtPrintSupport import QPrintDialog, QPrinter
from AnyQt.QtWidgets import QWidget
from orangewidget.utils import webview

from ..._exports.files import replacing

#: In millimetres.
MARGINS = QMarginsF(15, 15, 15, 15)
INSTEAD = "Save the card with Save As, and print it from a browser."


class PagePrinter(QObject):
    """The engine works in the background, so the outcome is a signal."""

    failed = pyqtSignal(str)
    done = pyqtSignal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._is_busy = window, False

    def print_page(self, html: str) -> None:
        if not webview.HAVE_WEBENGINE:
            self.failed.emit(f"Printing needs Qt's WebEngine, which is not installed. {INSTEAD}")
            return
        if self._is_busy:
            return
        printer = QPrinter(QPrinter.HighResolution)
        printer.setDocName("card")
        if QPrintDialog(printer, self._window).exec() != QPrintDialog.Accepted:
            return
        layout = printer.pageLayout()  # PyQt5's printer takes no QMarginsF itself
        layout.setUnits(QPageLayout.Millimeter)
        layout.setMargins(MARGINS)
        printer.setPageLayout(layout)
        self._is_busy, self._printer = True, printer
        self._view = webview.QWebEngineView(self._window, visible=False)
        self._view.loadFinished.connect(self._print)
        self._view.setHtml(html)

    def _print(self, is_loaded: bool) -> None:
        view, printer = self._view, self._printer
        if not is_loaded:
            self._finish(False)
        elif name := printer.outputFileName():  # through the printer, it would be only a picture
            ranges = [printer.pageRanges()] if hasattr(printer, "pageRanges") else []  # Qt 6
            view.page().printToPdf(partial(self._save, Path(name)), printer.pageLayout(), *ranges)
        elif hasattr(view, "printFinished"):
            view.printFinished.connect(self._finish)
            view.print(printer)
        else:  # Qt 5
            view.page().print(printer, self._finish)

    def _save(self, path: Path, pdf: QByteArray) -> None:
        try:
            if not pdf.isEmpty():
                with replacing(path) as file:
                    file.write(bytes(pdf))
        except OSError as error:
            self._finish(False, f"Could not save {path.name}: {error.strerror}.")
        else:
            self._finish(not pdf.isEmpty(), success=f"Saved the card in {path.name}.")

    def _finish(
        self,
        is_printed: bool,
        failure: str = f"The card could not be printed. {INSTEAD}",
        success: str = "The card went to the printer.",
    ) -> None:
        self._is_busy = False
        self._view.deleteLater()
        if is_printed:
            self.done.emit(success)
        else:
            self.failed.emit(failure)
