from typing import Any

from Orange.widgets.settings import Setting

from .. import BayesianFRLLearner
from ._bases.list_learner import MinedLearnerWidget
from ._controls.form import Fold, Form
from ._resources import icon

DEFAULTS = BayesianFRLLearner().params


class OWBayesianFRL(MinedLearnerWidget):
    name = "Bayesian FRL"
    description = "The method of Wang and Rudin, which started the field; for teaching."
    icon = icon("bayesian-frl")
    priority = 35
    keywords = "bayesian frl, falling rule list, wang, rudin, rules, baseline"

    LEARNER = BayesianFRLLearner

    expected_rules: int = Setting(DEFAULTS["expected_rules"])
    iterations: int = Setting(DEFAULTS["iterations"])
    random_state: int = Setting(DEFAULTS["random_state"])
    limit_time: bool = Setting(False)
    time_limit: float = Setting(10.0)

    def add_forms(self) -> None:
        self.add_cost_form(self.controlArea)
        form = Form(self.controlArea, self, "Size", self.settings_changed)
        tip = "How many rules you expect before seeing the data. The data soon outweighs it."
        form.number("expected_rules", (1, 100, 1), tip, "Expected rules")
        self.more = Fold(self.controlArea, self.limit_time)
        form = Form(self.more, self, "Search", self.settings_changed)
        form.number("iterations", (1, 10**8, 1000), "How many random changes to try.", "Steps")
        form.seed()
        form.time_limit()

    def learner_arguments(self) -> dict[str, Any]:
        return {
            "expected_rules": self.expected_rules,
            "iterations": self.iterations,
            "time_limit": self.time_limit if self.limit_time else None,
            "random_state": self.random_state,
        }
