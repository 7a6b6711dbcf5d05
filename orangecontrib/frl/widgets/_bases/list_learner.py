"""What all widgets that learn a rule list share: a result, its check, and a way to stop."""

from textwrap import shorten
from typing import Any

from AnyQt.QtCore import QObject, Qt, QTimer, pyqtSignal
from Orange.base import Learner
from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentMixin, TaskState
from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Input, Msg

from ... import FRLClassifier
from ..._classifier import learner_of, list_of, with_performance
from ..._exports import sentences
from ..._list_learner import COMPILING, get_ready
from ..._lists.figures import trained
from ..._miner import AntecedentMiner
from ..._validation.validate import run_validation
from .._canvas import reporter, show_all
from .._controls.form import Form, as_shown, button
from .._controls.labels import escape, in_widget_words, tooltip
from .cost_learner import CostLearnerWidget

CALIBRATED_LEARNER = "Orange.widgets.model.owcalibratedlearner.OWCalibratedLearner"
CHECK = "Check by cross-validation"
LONGEST_ERROR = 500


def _checked(model: FRLClassifier, state: TaskState) -> FRLClassifier:
    return run_validation(
        learner_of(model), model.original_data, fitted=model, progress_callback=reporter(state)
    ).model


class HeldOutCheck(QObject, ConcurrentMixin):
    """Not the widget's own task: while that runs, Orange passes no signal on."""

    #: With a copy of the model that carries the figures.
    done = pyqtSignal(object)
    failed = pyqtSignal(str)
    #: In percent.
    progressed = pyqtSignal(float)

    def __init__(self) -> None:
        QObject.__init__(self)
        ConcurrentMixin.__init__(self)

    def check(self, model: FRLClassifier) -> None:
        self.start(_checked, model)

    def _connect_signals(self, state: TaskState) -> None:
        super()._connect_signals(state)
        state.progress_changed.connect(self.progressed)

    def _disconnect_signals(self, state: TaskState) -> None:
        super()._disconnect_signals(state)
        state.progress_changed.disconnect(self.progressed)

    def on_done(self, model: FRLClassifier) -> None:
        self.done.emit(model)

    def on_exception(self, error: Exception) -> None:
        self.failed.emit(
            "Out of memory." if isinstance(error, MemoryError) else in_widget_words(error)
        )


class ListLearnerWidget(CostLearnerWidget, openclass=True):  # type: ignore[call-arg]
    #: Only in workflows, so that a new widget starts on its own default.
    check_held_out: bool = Setting(False, schema_only=True)

    class Warning(CostLearnerWidget.Warning):
        weak_list = Msg("{}")
        unchecked = Msg("The list could not be cross-validated.\n{}")
        calibrated = Msg(
            "Calibrated Learner's threshold can flag every row of a rule list.\n"
            "It misplaces its cut where rows share a probability. Choose “No threshold "
            "optimization” there, and set the cost of a missed positive here."
        )

    class Information(CostLearnerWidget.Information):
        compiling = Msg("Compiling, for the first fit only. This takes some seconds.")

    def __init__(self) -> None:
        self.held_out = HeldOutCheck()
        super().__init__()
        self.held_out.done.connect(self._take_figures)
        self.held_out.failed.connect(self._check_failed)
        self.held_out.progressed.connect(self._show_check)
        self.show_model()
        self.show_running(False)
        get_ready(self.create_learner())
        QTimer.singleShot(0, self._watch_links)

    def add_forms(self) -> None:
        raise NotImplementedError

    def learner_arguments(self) -> dict[str, Any]:
        """All but the target, the cost and the preprocessors."""
        raise NotImplementedError

    def add_main_layout(self) -> None:
        self.add_forms()
        # Only the model depends on it, so the learner is not sent again.
        self.result_form = Form(self.controlArea, self, "Result", lambda: self.apply_as(self._SOFT))
        tip = (
            "Learn again without each part of the rows in turn, to say what to expect on new rows. "
            "The list is "
            "sent at once, and its figures follow."
        )
        self.result_form.check("check_held_out", tip, CHECK)
        self.result_label = self.result_form.note()
        self.result_label.setAlignment(Qt.AlignTop)
        self.result_label.setMinimumHeight(4 * self.fontMetrics().lineSpacing())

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

    def shared_arguments(self) -> dict[str, Any]:
        return self.cost_arguments() | {"preprocessors": self.preprocessors}

    def create_learner(self) -> Learner:
        return self.LEARNER(**self.shared_arguments(), **self.learner_arguments())

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        """In the words of their controls."""
        return [
            as_shown(getattr(self.controls, name), value)
            for name, value in self.reported_arguments().items()
        ]

    def reported_arguments(self) -> dict[str, Any]:
        return self.learner_arguments()

    @property
    def is_checking(self) -> bool:
        return self.held_out.task is not None

    def apply(self) -> None:
        super().apply()
        if self.model is not None and not self.check_held_out:
            self._stop_check()
            if list_of(self.model).performance is not None:
                self._publish(with_performance(self.model, None))
        self._start_check()

    def on_done(self, model: FRLClassifier) -> None:
        super().on_done(model)
        self._start_check()

    def _start_check(self) -> None:
        if self.model is None or not self.check_held_out or self.is_checking:
            return
        found = list_of(self.model)
        # Folds that were searched to the end would say little about a search that was stopped.
        if found.performance is None and len(found.rules) > 1 and found.fit.ending != "stopped":
            self.Warning.unchecked.clear()
            self.held_out.check(self.model)
            self._show_check()

    def _show_check(self, percent: float = 0) -> None:
        status = f"Cross-validating... {percent:.0f}%" if self.is_checking else ""
        super().setStatusMessage(status)
        self.cancel_button.setEnabled(self.is_checking)
        self._show_result(status)

    def _take_figures(self, model: FRLClassifier) -> None:
        super().on_done(model)
        self._show_check()

    def _check_failed(self, reason: str) -> None:
        self.Warning.unchecked(reason)
        self._show_check()

    def _stop_check(self) -> None:
        self.Warning.unchecked.clear()
        if self.is_checking:
            self.held_out.cancel()
            self._show_check()

    def cancel(self) -> None:
        self._stop_check()
        super().cancel()

    def _cancel_pressed(self) -> None:
        if self.is_checking:
            self._stop_check()
            self.apply_button.button.setEnabled(True)
        else:
            super()._cancel_pressed()

    def shutdown(self) -> None:
        self.held_out.shutdown()
        super().shutdown()

    def send_report(self) -> None:
        super().send_report()
        if self.model is not None:
            self.report_paragraph("Result", escape(self.result_label.text()))

    def setStatusMessage(self, text: str) -> None:
        super().setStatusMessage(text)
        self.Information.compiling(shown=text == COMPILING)
        if text:
            self.result_label.setText(text)

    def show_model(self) -> None:
        super().show_model()
        show_all(
            self.Warning.weak_list, sentences.cautions(list_of(self.model)) if self.model else ()
        )
        self._show_result()

    def _show_result(self, status: str = "") -> None:
        if self.model is None:
            # The status bar has room only for the start of an error, and the remedy is at its end.
            errors = "\n".join(map(str, self.Error.active))
            waiting = "Connect data to learn a list." if self.data is None else "No list yet."
            self.result_label.setText(shorten(errors, LONGEST_ERROR) or waiting)
            self.result_label.setToolTip("")
            return
        found = list_of(self.model)
        size = f"{found.form.size_text(len(found.rules) - 1)}."
        finds = sentences.findings(found, trained(found), "its training rows")
        lines = [
            " ".join([size, *sentences.new_rows(found), status]),
            f"{finds} {sentences.verdict(found)}",
        ]
        self.result_label.setText("\n".join(line.strip() for line in lines))
        # It keeps the room that it once needed, or the window would jump at each new fit.
        needed = (
            self.result_label.heightForWidth(self.result_label.width()) if self.isVisible() else 0
        )
        self.result_label.setMinimumHeight(max(self.result_label.minimumHeight(), needed))
        self.result_label.setToolTip(tooltip(sentences.certificate(found)))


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
