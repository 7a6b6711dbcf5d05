"""The Cost Sweep's two plots."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import QPointF, QRectF, QSize, Qt
from AnyQt.QtGui import QColor
from Orange.data import RowInstance, Table

from ..._messages.phrases import percent
from .._controls.labels import tooltip
from .scene import Plots

#: Above and to the left, below and to the right, and so on.
ANCHORS = ((1, 1), (0, 0), (0, 1), (1, 0))
#: Each learner has a shape as well as a colour.
SYMBOLS = ("o", "s", "t1", "d", "t", "star", "p", "+", "x")
#: Told apart by the colour-blind, and visible on light and dark; Orange's own include yellow.
COLOURS = ("#D55E00", "#0F87CC", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F5FBF")
BASELINE = {"color": "#8C8C8C", "width": 1.5, "style": Qt.DashLine}


class Label(NamedTuple):
    text: pg.TextItem
    #: It is hidden with this.
    owner: pg.GraphicsObject


class PointLabels:
    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot = plot
        self.labels: list[Label] = []
        plot.vb.sigTransformChanged.connect(self.arrange)

    def add(
        self,
        owner: pg.GraphicsObject,
        x: np.ndarray,
        y: np.ndarray,
        costs: np.ndarray,
        colour: QColor,
    ) -> None:
        """Neighbouring costs with the same point share a label, as in "5–19"."""
        points = np.column_stack([x, y])
        for run in np.split(
            np.arange(len(costs)), np.flatnonzero(np.diff(points, axis=0).any(axis=1)) + 1
        ):
            if np.isfinite(points[run[0]]).all():
                text = pg.TextItem(
                    "–".join(f"{cost:g}" for cost in np.unique(costs[run[[0, -1]]])), colour
                )
                text.setPos(*points[run[0]])
                self._plot.addItem(text, ignoreBounds=True)
                self.labels.append(Label(text, owner))
        owner.visibleChanged.connect(self.arrange)

    def arrange(self, *_: object) -> None:
        taken: list[QRectF] = []
        for text, owner in self.labels:
            text.setVisible(False)
            place, size = (
                self._plot.vb.mapViewToScene(text.pos()),
                text.textItem.boundingRect().size(),
            )
            for anchor in ANCHORS if owner.isVisible() else ():
                corner = place - QPointF(anchor[0] * size.width(), anchor[1] * size.height())
                area = QRectF(corner, size).adjusted(2, 3, -2, -3)
                if not any(map(area.intersects, taken)):
                    text.setAnchor(anchor)
                    text.setVisible(True)
                    taken.append(area)
                    break


def point_tooltip(point: RowInstance) -> str:
    lines = [
        f"{point['Learner'].value}, cost {float(point['Weight']):g}",
        f"Positives found (TPR): {percent(float(point['TPR']))}",
        f"False alarms (FPR): {percent(float(point['FPR']))}",
        f"Weighted loss: {float(point['Loss']):.3f}",
    ]
    if not math.isnan(point["Size"]):
        lines.append(f"Size: {float(point['Size']):.1f} rules or leaves")
    return tooltip("\n".join(lines))


class SweepPlots(Plots):
    points: Table | None = None
    _positive_share, _finished = math.nan, True

    def minimumSizeHint(self) -> QSize:
        return QSize(430, 300)

    def show_points(
        self, points: Table | None, positive_share: float, finished: bool = True
    ) -> None:
        self.points, self._positive_share, self._finished = points, positive_share, finished
        self.redraw()

    def twin(self) -> "SweepPlots":
        twin = SweepPlots()
        twin.show_points(self.points, self._positive_share, self._finished)
        return twin

    def draw(self) -> None:
        title = "Numbers are costs" if self._finished else "So far..."
        rates = self.add_plot(title, "False alarms, of the negatives", "Positives found")
        self.add_plot("Lower is better", "Cost of a missed positive", "Weighted loss")
        rates.addItem(pg.PlotDataItem([0, 1], [0, 1], pen=BASELINE), ignoreBounds=True)
        if not self.points:
            rates.setRange(xRange=(0, 1), yRange=(0, 1))
            return
        for plot in self.plots:
            plot.setMouseEnabled(True, True)
            plot.showButtons()
            plot.vb.setDefaultPadding(0.07)
        self.labels = PointLabels(rates)
        names = self.points.domain["Learner"].values
        legend = {name: self._draw_learner(self.points, code) for code, name in enumerate(names)}
        legend["Flag everyone or no one"] = self._draw_baseline(self.points.get_column("Weight"))
        self.add_legend(legend)

    def _draw_baseline(self, costs: np.ndarray) -> pg.PlotDataItem:
        share = self._positive_share
        corner = np.clip((1 - share) / max(share, 1e-12), costs.min(), costs.max())
        costs = np.unique([*costs, corner])
        losses = np.minimum(costs * share, 1 - share)
        return self.plots[1].plot(
            costs, losses, pen=BASELINE, symbol="x" if len(costs) == 1 else None
        )

    def _draw_learner(self, points: Table, code: int) -> pg.ScatterPlotItem:
        own = points[points.get_column("Learner") == code]
        own = own[np.argsort(own.get_column("Weight"), kind="stable")]
        colour, items = QColor(COLOURS[code % len(COLOURS)]), []
        for plot, columns in zip(self.plots, (("FPR", "TPR"), ("Weight", "Loss")), strict=True):
            x, y = map(own.get_column, columns)
            # Hollow, and each learner's a little larger, so that none hides another.
            markers = pg.ScatterPlotItem(
                x,
                y,
                data=[point_tooltip(point) for point in own],
                symbol=SYMBOLS[code % len(SYMBOLS)],
                size=8 + 2 * (code % 5),
                brush=None,
                pen=pg.mkPen(colour, width=1.5),
                hoverable=True,
                hoverBrush=colour,
                tip=lambda x, y, data: data,
            )
            items += [plot.plot(x, y, pen=pg.mkPen(colour, width=1.5)), markers]
            plot.addItem(markers)
        x, y, costs = map(own.get_column, ("FPR", "TPR", "Weight"))
        self.labels.add(markers, x, y, costs, colour)
        markers.visibleChanged.connect(partial(_follow, markers, items))
        return markers


def _follow(leader: pg.ScatterPlotItem, items: list[pg.GraphicsObject]) -> None:
    """A click in the legend hides only one item; the rest of its learner goes with it."""
    for item in items:
        item.setVisible(leader.isVisible())
