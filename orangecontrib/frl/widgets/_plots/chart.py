"""A chart of a validation's report."""

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import QSize, Qt

from ..._exports.charts import Chart, Series
from .scene import Plots
from .sweep import COLOURS, SYMBOLS

LINES = {"line": Qt.SolidLine, "dashed": Qt.DashLine, "dotted": Qt.DotLine}


class ChartPlot(Plots):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.chart = chart
        self.redraw()

    def twin(self) -> "ChartPlot":
        return ChartPlot(self.chart)

    def minimumSizeHint(self) -> QSize:
        return QSize(320, 240)

    def draw(self) -> None:
        chart = self.chart
        plot = self.add_plot(None, chart.x_label, chart.y_label)
        plot.setRange(xRange=chart.x_range, yRange=chart.y_range, padding=0.03)
        if chart.x_ticks:
            plot.getAxis("bottom").setTicks([[(one, f"{one:,g}") for one in chart.x_ticks]])
        if chart.mark is not None:
            plot.addLine(x=chart.mark, pen=pg.mkPen(self.ink, style=Qt.DashLine))
        for one in (series for series in chart.series if series.tag):
            plot.addItem(tag := pg.TextItem(one.tag, self.ink, anchor=(0, 0.5)))
            tag.setPos(one.x[-1], one.y[-1])
        curves = {one.name: self._draw(one, at) for at, one in enumerate(chart.series)}
        if not any(series.tag for series in chart.series):
            self.add_legend(curves)

    def _draw(self, series: Series, place: int) -> pg.PlotDataItem:
        plot, colour = self.plots[0], COLOURS[place % len(COLOURS)]
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        if series.low is not None and series.high is not None:
            ends = np.column_stack([series.low, series.high]).ravel()
            plot.plot(x.repeat(2), ends, connect="pairs", pen=pg.mkPen(colour, width=1.5))
        if series.style == "points":
            symbol = SYMBOLS[place % len(SYMBOLS)]
            return plot.plot(x, y, pen=None, symbol=symbol, symbolBrush=colour, symbolPen=None)
        return plot.plot(x, y, pen=pg.mkPen(colour, width=2, style=LINES[series.style]))
