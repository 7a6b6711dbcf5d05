"""The cost beside each point of a sweep, where there is room. Zooming in makes more."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from AnyQt.QtCore import QPointF, QRectF
from AnyQt.QtGui import QColor

#: Above and to the left, below and to the right, and so on.
ANCHORS = ((1, 1), (0, 0), (0, 1), (1, 0))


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
