"""The gains curve: positives found against rows acted on."""

import pyqtgraph as pg
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor

from ..._lists.figures import Gains
from .._tables.rule_cells import ABOVE_THRESHOLD, BELOW_THRESHOLD
from .scene import Plots


class GainsPlot(Plots):
    gains: Gains | None = None
    budget: int | None = None

    def show_gains(self, gains: Gains | None, budget: int | None) -> None:
        self.gains, self.budget = gains, budget
        self.redraw()

    def twin(self) -> "GainsPlot":
        twin = GainsPlot()
        twin.show_gains(self.gains, self.budget)
        return twin

    def draw(self) -> None:
        gains = self.gains
        if gains is None or not gains.rows.sum():
            return
        plot = self.add_plot(
            "Each point is the end of a rule", "Rows acted on, from the top", "Positives found"
        )
        rows, expected = gains.curve(gains.expected)
        pen = pg.mkPen(ABOVE_THRESHOLD, width=2)
        curves = {
            "Expected": plot.plot(
                rows,
                expected,
                pen=pen,
                symbol="o",
                symbolSize=7,
                symbolBrush=ABOVE_THRESHOLD,
                symbolPen=None,
            )
        }
        if gains.observed is not None:
            curves["Observed"] = plot.plot(
                *gains.curve(gains.observed),
                pen=pg.mkPen(BELOW_THRESHOLD, width=2, style=Qt.DashLine),
            )
        curves["At random"] = plot.plot(
            rows[[0, -1]],
            expected[[0, -1]],
            pen=pg.mkPen(QColor(Qt.darkGray), width=2, style=Qt.DotLine),
        )
        for at in gains.rows.nonzero()[0]:
            label = pg.TextItem(str(at + 1), self.ink, anchor=(1, 1))
            label.setPos(rows[at + 1], expected[at + 1])
            plot.addItem(label)
        if self.budget is not None:
            x = min(self.budget, rows[-1])
            y = gains.within(x, gains.expected)
            curves["Budget"] = plot.plot([x, x, 0], [0, y, y], pen=pg.mkPen(self.ink, width=1.5))
        plot.setYRange(0, 1.08 * max(curve.yData.max() for curve in curves.values()))
        self.add_legend(curves)
