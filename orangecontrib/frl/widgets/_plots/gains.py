"""The gains curve: positives found against rows acted on."""

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor

from ..._lists.figures import Gains
from .._tables.rule_cells import ABOVE_THRESHOLD, BELOW_THRESHOLD
from .scene import Plots

#: A smooth curve needs no more points.
MOST_POINTS_DRAWN = 1000


class GainsPlot(Plots):
    gains: Gains | None = None
    budget: int | None = None
    #: Each row's expected gain in money, from the highest. If given, this is drawn instead.
    earnings: np.ndarray | None = None

    def show_gains(
        self, gains: Gains | None, budget: int | None, earnings: np.ndarray | None
    ) -> None:
        self.gains, self.budget, self.earnings = gains, budget, earnings
        self.redraw()

    def twin(self) -> "GainsPlot":
        twin = GainsPlot()
        twin.show_gains(self.gains, self.budget, self.earnings)
        return twin

    def draw(self) -> None:
        gains = self.gains
        if gains is None or not gains.rows.sum():
            return
        if self.earnings is not None:
            self._draw_earnings(self.earnings)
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

    def _draw_earnings(self, earnings: np.ndarray) -> None:
        plot = self.add_plot(None, "Rows acted on, from the top", "Expected gain")
        total, best = np.append(0, np.cumsum(earnings)), int((earnings >= 0).sum())
        rows = np.union1d(np.linspace(0, len(earnings), MOST_POINTS_DRAWN).astype(int), [best])
        random = pg.mkPen(QColor(Qt.darkGray), width=2, style=Qt.DotLine)
        curves = {
            "By the list": plot.plot(rows, total[rows], pen=pg.mkPen(ABOVE_THRESHOLD, width=2)),
            "At random": plot.plot(rows[[0, -1]], total[[0, -1]], pen=random),
            "Best": plot.plot([best], total[[best]], pen=None, symbol="o", symbolBrush=self.ink),
        }
        if self.budget is not None:
            x = min(self.budget, best)
            curves["Budget"] = plot.plot(
                [x, x, 0], [0, total[x], total[x]], pen=pg.mkPen(self.ink, width=1.5)
            )
        self.add_legend(curves)
