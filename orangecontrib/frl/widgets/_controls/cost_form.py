"""The target and the cost of a missed positive, which many widgets ask for."""

from collections.abc import Callable

from AnyQt.QtWidgets import QWidget
from Orange.widgets.widget import OWWidget

from .form import Form

COSTS = {"balanced": "Balanced", "number": "A number"}


class CostForm(Form):
    """Bound to the settings `target`, `weight_mode` and `weight`."""

    def __init__(self, parent: QWidget, widget: OWWidget, changed: Callable[[], None]) -> None:
        super().__init__(parent, widget, "What to find", changed)
        self.target()
        self.choice(
            "weight_mode",
            COSTS,
            "How much worse it is to miss a positive than to raise a false alarm. Balanced makes "
            "all positives together count as much as all negatives.",
            "Cost of a missed positive",
        )
        self._number = self.number(
            "weight",
            (0.001, 100_000, 1),
            "One missed positive counts as this many false alarms. More finds more positives.",
            "One miss is as bad as",
            decimals=3,
            suffix=" false alarms",
        )

    @property
    def cost(self) -> float | str:
        return "balanced" if self._widget.weight_mode == "balanced" else self._widget.weight

    def refresh(self) -> None:
        self.show_row(self._number, self._widget.weight_mode == "number")
