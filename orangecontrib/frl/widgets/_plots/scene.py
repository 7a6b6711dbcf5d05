"""Plots side by side in one scene, which follow the theme and save as one image."""

from typing import Any

import pyqtgraph as pg
from AnyQt.QtCore import QEvent, Qt
from AnyQt.QtGui import QColor, QPainter, QPalette
from AnyQt.QtWidgets import QVBoxLayout, QWidget
from Orange.widgets.visualize.utils.plotutils import GraphicsView, PlotItem
from Orange.widgets.widget import OWWidget
from orangewidget.io import ImgFormat

from .._controls.form import plain_label
from .._controls.labels import escape

#: Matplotlib's writers can redraw only a single scatter plot.
IMAGE_WRITERS = [writer for writer in OWWidget.graph_writers if issubclass(writer, ImgFormat)]
#: A wider legend would push the second plot out of a small window.
LEGEND_LETTERS = 90
#: Of one plot. It fits Orange's Report window as that first opens.
REPORT_WIDTH, REPORT_HEIGHT = 500, 360


class Plots(GraphicsView):
    """Subclasses keep what they show, and `draw` it whenever that or the theme changes."""

    _ready = is_stacked = False

    def __init__(self) -> None:
        super().__init__()
        self.setRenderHint(QPainter.Antialiasing)
        self.grid = pg.GraphicsLayout()
        self.setCentralItem(self.grid)
        self.plots: list[PlotItem] = []
        self._ready = True

    def draw(self) -> None:
        raise NotImplementedError

    def twin(self) -> "Plots":
        """Another that shows the same."""
        raise NotImplementedError

    def for_report(self) -> "Plots":
        """A report is white whatever the theme, and too narrow for plots side by side."""
        twin = self.twin()
        twin.is_stacked = True
        twin.setPalette(QPalette(Qt.white))
        twin.setAttribute(Qt.WA_DontShowOnScreen)
        twin.redraw()
        twin.resize(REPORT_WIDTH, REPORT_HEIGHT * max(1, len(twin.plots)))
        twin.show()
        return twin

    def redraw(self) -> None:
        self.grid.clear()
        self.plots = []
        self.draw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.PaletteChange and self._ready:
            self.redraw()

    @property
    def ink(self) -> QColor:
        return self.palette().color(QPalette.Text)

    def add_plot(self, title: str | None, horizontal: str, vertical: str) -> PlotItem:
        plot = PlotItem(enableMenu=False)
        plot.setTitle(title, color=self.ink)
        for side, label in (("bottom", horizontal), ("left", vertical)):
            plot.setLabel(side, label)
            plot.getAxis(side).enableAutoSIPrefix(False)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        place = len(self.plots)
        self.grid.addItem(plot, *((place, 0) if self.is_stacked else (0, place)))
        self.plots.append(plot)
        return plot

    def add_legend(self, items: dict[str, Any], columns: int | None = None) -> None:
        """Below the first `columns` plots, or all, where it hides nothing."""
        spanned = columns or len(self.plots)
        letters = LEGEND_LETTERS * spanned // len(self.plots) // (1 + self.is_stacked)
        across = max(1, min(len(items), letters // (max(map(len, items)) + 6)))
        legend = pg.LegendItem(labelTextColor=self.ink, colCount=across, frame=False)
        for name, item in items.items():
            legend.addItem(item, escape(name))
        legend.setMaximumHeight(legend.layout.preferredHeight())
        if self.is_stacked:
            self.grid.addItem(legend, row=len(self.plots), col=0)
        else:
            self.grid.addItem(legend, row=1, col=0, colspan=spanned)


class CaptionedPlots(QWidget):
    def __init__(self, plots: Plots) -> None:
        super().__init__()
        self.plots, self.caption = plots, plain_label()
        layout = QVBoxLayout(self)
        layout.addWidget(plots, 1)
        layout.addWidget(self.caption)
