"""The Miner input, which all learners of lists have but Checklist."""

from typing import Any

from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Input

from .._host.signals import AntecedentMiner
from .list_learner import ListLearnerWidget


class MinedLearnerWidget(ListLearnerWidget, openclass=True):  # type: ignore[call-arg]
    class Inputs(OWBaseLearner.Inputs):
        miner = Input("Miner", AntecedentMiner)

    miner: AntecedentMiner | None = None

    @Inputs.miner
    def set_miner(self, miner: AntecedentMiner | None) -> None:
        self.miner = miner
        self.learner = self.model = None

    def shared_arguments(self) -> dict[str, Any]:
        return super().shared_arguments() | {"miner": self.miner}

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        return [*super().get_learner_parameters(), ("Miner", self.miner)]
