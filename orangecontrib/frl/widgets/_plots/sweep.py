"""The Cost Sweep's two plots."""

import math

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import QSize, Qt
from AnyQt.QtGui import QColor
from Orange.data import RowInstance, Table

from .._controls.labels import tooltip
from .scene import Plots

#: Each learner has a shape as well as a colour.
SYMBOLS = ("o", "s", "t1", "d", "t", "star", "p", "+", "x")
#: Told apart by the colour-blind, and visible on light and dark; Orange's own include yellow.
COLOURS = ("#D55E00", "#0F87CC", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C8C8C")


def point_tooltip(point: RowInstance) -> str:
    lines = [
        f"{point['Learner'].value}, w = {float(point['Weight']):g}",
        f"Positives found (TPR): {float(point['TPR']):.1%}",
        f"False alarms (FPR): {float(point['FPR']):.1%}",
        f"Weighted loss: {float(point['Loss']):.3f}",
    ]
    if not math.isnan(point["Size"]):
        lines.append(f"Size: {float(point['Size']):.1f} rules or leaves")
    return tooltip("\n".join(lines))


class SweepPlots(Plots):
    points: Table | None = None

    def minimumSizeHint(self) -> QSize:
        return QSize(430, 300)

    def show_points(self, points: Table | None) -> None:
        self.points = points
        self.redraw()

    def draw(self) -> None:
        rates = self.add_plot("One point for each w", "False positive rate", "True positive rate")
        losses = self.add_plot("Lower is better", "Cost of a missed positive, w", "Weighted loss")
        rates.setRange(xRange=(0, 1), yRange=(0, 1))
        rates.plot([0, 1], [0, 1], pen=pg.mkPen(QColor(Qt.gray), style=Qt.DotLine))
        if not self.points:
            return
        names = self.points.domain["Learner"].values
        lines = {}
        for code, name in enumerate(names):
            own = self.points[self.points.get_column("Learner") == code]
            own = own[np.argsort(own.get_column("Weight"), kind="stable")]
            colour, symbol = QColor(COLOURS[code % len(COLOURS)]), SYMBOLS[code % len(SYMBOLS)]
            for plot, columns in ((rates, ("FPR", "TPR")), (losses, ("Weight", "Loss"))):
                x, y = map(own.get_column, columns)
                plot.plot(x, y, pen=pg.mkPen(colour, width=2))
                lines[name] = pg.ScatterPlotItem(
                    x,
                    y,
                    data=[point_tooltip(point) for point in own],
                    symbol=symbol,
                    size=9,
                    brush=colour,
                    pen=pg.mkPen(self.ink, width=0.5),
                    hoverable=True,
                    hoverSize=14,
                    tip=lambda x, y, data: data,
                )
                plot.addItem(lines[name])
        self.add_legend(lines)
