"""How a list was found: the search over time."""

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor

from ... import FRLClassifier
from .._tables.rule_cells import ABOVE_THRESHOLD, BELOW_THRESHOLD
from .scene import Plots

#: The iterations are drawn in this many shades, one curve item each.
SHADES = 12
MOST_CURVES = 600


class SearchPlots(Plots):
    model: FRLClassifier | None = None

    def show_model(self, model: FRLClassifier | None) -> None:
        self.model = model
        self.redraw()

    def twin(self) -> "SearchPlots":
        twin = SearchPlots()
        twin.show_model(self.model)
        return twin

    def draw(self) -> None:
        if self.model is None:
            return
        trace = self.model.trace
        if not trace.seconds:
            self.grid.addLabel("This model has no record of a search.", color=self.ink)
            return
        plot = self.add_plot("The best list so far; lower is better", "Seconds", "Objective")
        curves = {
            name: plot.plot(
                trace.seconds, values, stepMode="right", pen=pg.mkPen(colour, width=2, style=style)
            )
            for name, values, colour, style in (
                ("Best list so far", trace.objective, ABOVE_THRESHOLD, Qt.SolidLine),
                ("No list is below this", trace.lower_bound, BELOW_THRESHOLD, Qt.DashLine),
            )[: 1 + any(trace.lower_bound)]
        }
        plot.setYRange(0, max(trace.objective))
        if any(trace.candidates):
            self._draw_candidates([counts for counts in trace.candidates if counts])
        self.add_legend(curves, columns=1)

    def _draw_candidates(self, iterations: list[tuple[int, ...]]) -> None:
        plot = self.add_plot(
            "Each iteration; later ones are fainter", "Position in the list", "Candidates"
        )
        # Most changes come early, so the shades are spread on a logarithmic scale.
        chosen = np.unique(np.geomspace(1, len(iterations), MOST_CURVES).astype(int)) - 1
        shades = (SHADES * np.log1p(chosen) / np.log1p(len(iterations))).astype(int)
        for shade in np.unique(shades)[::-1]:
            lists = [iterations[at] for at in chosen[shades == shade]]
            positions = [x for counts in lists for x in (*range(1, len(counts) + 1), np.nan)]
            candidates = [y for counts in lists for y in (*counts, np.nan)]
            colour = QColor(self.ink)
            colour.setAlphaF(0.9 * 0.8**shade)
            plot.plot(
                np.array(positions), np.array(candidates), connect="finite", pen=pg.mkPen(colour)
            )
        longest = max(map(len, iterations))
        plot.getAxis("bottom").setTickSpacing(levels=[(1 + longest // 15, 0)])
