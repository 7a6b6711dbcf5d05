from Orange.base import Learner, Model
from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Input, Output

from .. import CostSensitiveLearner
from .._cost_sensitive import innermost, route_for
from ._bases.cost_learner import CostLearnerWidget
from ._controls.form import plain_label
from ._resources import icon

ROUTES = {
    "own": "{} is given this target and cost in place of its own.",
    "weights": "{} is trained with weighted rows, which shifts its probabilities instead.",
    "threshold": "{} is trained as usual, and its probabilities are cut at the threshold.",
}


class OWCostSensitiveLearner(CostLearnerWidget):
    name = "Cost-Sensitive Learner"
    description = "Make any classifier honour the cost of a missed positive."
    icon = icon("cost-sensitive-learner")
    priority = 50
    keywords = "cost-sensitive learner, cost, weight, threshold, imbalanced"

    LEARNER = CostSensitiveLearner

    class Inputs:  # without Orange's Preprocessor, which belongs to the connected learner
        data = OWBaseLearner.Inputs.data
        learner = Input("Learner", Learner)

    class Outputs:
        learner = Output("Learner", Learner, dynamic=False)
        # Dynamic, so that a rule list can go on to its viewer.
        model = Output("Model", Model)

    def __init__(self) -> None:
        self.base_learner: Learner | None = None
        super().__init__()

    def add_main_layout(self) -> None:
        self.add_cost_form(self.controlArea)
        self.route_label = plain_label()
        self.controlArea.layout().addWidget(self.route_label)

    def update_controls(self) -> None:
        super().update_controls()
        self.route_label.setText(self._route_text())

    def _threshold_text(self) -> str:
        if self.base_learner is not None and route_for(self.base_learner) == "weights":
            return "No threshold is needed."
        return super()._threshold_text()

    def _route_text(self) -> str:
        if self.base_learner is None:
            return "Connect a learner."
        return ROUTES[route_for(self.base_learner)].format(innermost(self.base_learner).name)

    @Inputs.learner
    def set_learner(self, learner: Learner | None) -> None:
        self.base_learner = learner
        self.learner = self.model = None
        self.set_default_learner_name("" if learner is None else CostSensitiveLearner(learner).name)
        self.update_controls()

    def create_learner(self) -> Learner | None:
        if self.base_learner is None:
            return None
        return CostSensitiveLearner(self.base_learner, **self.cost_arguments())

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        return [("Method", self._route_text())] if self.base_learner else []
