from typing import Any

from Orange.widgets.settings import Setting

from .. import ChecklistLearner
from .._fitting.settings import MOST_LEARNED_POINTS
from ._bases.regularised_learner import RegularisedLearnerWidget
from ._controls.form import Form
from ._resources import icon

DEFAULTS = ChecklistLearner().params


class OWChecklist(RegularisedLearnerWidget):
    name = "Checklist"
    description = "Learn a score to add up, for when you want points instead of if-then rules."
    icon = icon("checklist")
    priority = 2
    keywords = "checklist, score, scorecard, points, scoring sheet, risk, interpretable"

    LEARNER = ChecklistLearner

    max_rules: int = Setting(DEFAULTS["max_rules"])
    max_points: int = Setting(DEFAULTS["max_points"])

    def add_size_form(self, form: Form) -> None:
        form.note().setText("Points to add up. For if-then rules, use Risk List.")
        tip = "The levels above the lowest, such as points ≥ 4. Each has its own probability."
        form.number("max_rules", (1, 30, 1), tip, "Risk levels above the lowest")
        tip = "The points of all signs together. There are fewer if more would add nothing."
        form.number("max_points", (1, MOST_LEARNED_POINTS, 1), tip)

    def size_arguments(self) -> dict[str, Any]:
        return {"max_rules": self.max_rules, "max_points": self.max_points}
