from typing import Any

from Orange.widgets.settings import Setting

from .. import RiskListLearner
from ._bases.list_learner import MinedLearnerWidget
from ._bases.regularised_learner import RegularisedLearnerWidget
from ._controls.form import Form
from ._resources import icon

DEFAULTS = RiskListLearner().params


class OWRiskList(RegularisedLearnerWidget, MinedLearnerWidget):
    name = "Risk List"
    description = "Start here: a few if-then rules, read from the top, that hold on new rows."
    icon = icon("risk-list")
    priority = 1
    keywords = "risk list, falling rule list, rules, decision list, score, interpretable"

    LEARNER = RiskListLearner

    settings_version = 2

    max_rules: int = Setting(DEFAULTS["max_rules"])

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int) -> None:
        if version < 2:
            settings.setdefault("check_held_out", False)

    def add_size_form(self, form: Form) -> None:
        form.note().setText("If-then rules. For points to add up, use Checklist.")
        tip = "The list has no more rules than this before its else, and fewer if they add nothing."
        form.number("max_rules", (1, 30, 1), tip)

    def size_arguments(self) -> dict[str, Any]:
        return {"max_rules": self.max_rules}
