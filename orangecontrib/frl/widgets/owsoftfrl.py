from typing import Any

from Orange.widgets.settings import Setting

from .. import SoftFRLLearner
from ._bases.frl_learner import FRLLearnerWidget
from ._controls.form import Form
from ._resources import icon

DEFAULTS = SoftFRLLearner().params


class OWSoftFRL(FRLLearnerWidget):
    name = "Soft FRL"
    description = "As FRL, but a rule may be a little riskier than the one above it."
    icon = icon("soft-frl")
    priority = 30
    keywords = "soft frl, softly falling rule list, rules, decision list, risk, interpretable"

    LEARNER = SoftFRLLearner

    rise_cost: float = Setting(DEFAULTS["rise_cost"])
    iterations: int = Setting(DEFAULTS["iterations"])

    def add_length_form(self, form: Form) -> None:
        super().add_length_form(form)
        form.number(
            "rise_cost",
            (0, 1000, 0.05),
            "More comes nearer to a strict list. It is the paper's cost of a rise, C1: what a rule "
            "pays for being riskier than an earlier one, times the size of the rise.",
            decimals=4,
        )

    def learner_arguments(self) -> dict[str, Any]:
        return {"rise_cost": self.rise_cost, **super().learner_arguments()}
