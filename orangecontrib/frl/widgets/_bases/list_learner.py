"""What all widgets that learn a rule list share: a miner, a result, and a way to stop."""

from typing import Any

from AnyQt.QtCore import QTimer
from Orange.base import Learner
from Orange.widgets import gui
from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Input, Msg

from ..._classifier import list_of
from ..._formats import sentences
from ..._list_learner import COMPILING, get_ready
from ..._lists.figures import trained
from ..._messages.phrases import counted
from .._controls.form import button, plain_label
from .._controls.labels import LABELS, tooltip
from .._host.messages import show_all
from .._host.signals import AntecedentMiner
from .cost_learner import CostLearnerWidget

CALIBRATED_LEARNER = "Orange.widgets.model.owcalibratedlearner.OWCalibratedLearner"


class ListLearnerWidget(CostLearnerWidget, openclass=True):  # type: ignore[call-arg]
    class Inputs(OWBaseLearner.Inputs):
        miner = Input("Miner", AntecedentMiner)

    class Warning(CostLearnerWidget.Warning):
        weak_list = Msg("{}")
        calibrated = Msg(
            "Calibrated Learner's threshold can flag every row of a rule list.\n"
            "It misplaces its cut where rows share a probability. Choose “No threshold "
            "optimization” there, and set the cost of a missed positive here."
        )

    class Information(CostLearnerWidget.Information):
        compiling = Msg("Compiling, for the first fit only. This takes some seconds.")

    def __init__(self) -> None:
        self.miner: AntecedentMiner | None = None
        super().__init__()
        self.show_model()
        self.show_running(False)
        get_ready(self.create_learner())
        QTimer.singleShot(0, self._watch_links)

    def add_forms(self) -> None:
        raise NotImplementedError

    def learner_arguments(self) -> dict[str, Any]:
        """All but the target, the cost, the miner and the preprocessors."""
        raise NotImplementedError

    def add_main_layout(self) -> None:
        self.add_forms()
        self.result_label = plain_label()
        self.result_label.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        gui.vBox(self.controlArea, "Result").layout().addWidget(self.result_label)

    def add_bottom_buttons(self) -> None:
        tip = "End the search now, and keep the best list so far."
        self.stop_button = button("Stop and Keep", tip, lambda: self.stop_event.set())
        self.buttonsArea.layout().addWidget(self.stop_button)
        super().add_bottom_buttons()

    def show_running(self, running: bool) -> None:
        super().show_running(running)
        self.stop_button.setEnabled(running)

    def _watch_links(self) -> None:
        """Orange's widget cannot warn of its own fault, so the one that feeds it does."""
        workflow = getattr(self.signalManager, "workflow", lambda: None)()
        if workflow is not None and not self._deleted:
            workflow.link_added.connect(self._check_links)
            workflow.link_removed.connect(self._check_links)
            self._check_links()

    def _check_links(self, *_: object) -> None:
        workflow = None if self._deleted else self.signalManager.workflow()
        node = workflow and workflow.widget_manager.node_for_widget(self)
        links = workflow.find_links(source_node=node) if workflow and node else []
        sinks = {link.sink_node.description.qualified_name for link in links}
        self.Warning.calibrated(shown=CALIBRATED_LEARNER in sinks)

    @Inputs.miner
    def set_miner(self, miner: AntecedentMiner | None) -> None:
        self.miner = miner
        self.learner = self.model = None

    def create_learner(self) -> Learner:
        arguments = self.cost_arguments() | self.learner_arguments()
        return self.LEARNER(miner=self.miner, preprocessors=self.preprocessors, **arguments)

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        arguments = self.reported_arguments() | {"miner": self.miner}
        return [
            (LABELS.get(name, name.replace("_", " ").capitalize()), value)
            for name, value in arguments.items()
        ]

    def reported_arguments(self) -> dict[str, Any]:
        return self.learner_arguments()

    def setStatusMessage(self, text: str) -> None:
        super().setStatusMessage(text)
        self.Information.compiling(shown=text == COMPILING)
        if text:
            self.result_label.setText(text)

    def show_model(self) -> None:
        super().show_model()
        if self.model is None:
            self.Warning.weak_list.clear()
            waiting = self.data is None and not self.Error.active
            self.result_label.setText(
                "Connect data to learn a list." if waiting else "No list yet."
            )
            self.result_label.setToolTip("")
            return
        found = list_of(self.model)
        show_all(self.Warning.weak_list, [sentences.caution(found)])
        finds = sentences.findings(found, trained(found), "its training rows")
        self.result_label.setText(
            f"{counted(len(found.rules) - 1, 'rule')}. {finds} {sentences.verdict(found)}"
        )
        self.result_label.setToolTip(tooltip(sentences.certificate(found)))
