"""The base of the learner widgets: a target, a cost, and a fit in the background."""

from threading import Event
from typing import Any

from AnyQt.QtWidgets import QWidget
from Orange.base import Learner, Model
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import ClassValuesContextHandler, ContextSetting, Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Msg

from ..._diagnostics.misreading import check_table
from ..._messages.notices import notices_of
from ..._messages.phrases import percent
from ..._rows.training import TrainingSet
from .._canvas import reporter, show_all
from .._controls.form import CostForm, offer_targets
from .._controls.labels import data_items, escaped_items, in_widget_words, tooltip

FLAGS_ABOVE_AVERAGE = "Flags rows that are riskier than the average."


def _fit(learner: Learner, data: Table, stop: Event, state: TaskState) -> Model:
    return learner(data, reporter(state, stop))


class CostLearnerWidget(OWBaseLearner, ConcurrentWidgetMixin, openclass=True):  # type: ignore[call-arg]
    settingsHandler = ClassValuesContextHandler()
    settings_version = 1

    target: str = ContextSetting("")
    weight_mode: str = Setting("balanced")
    weight: float = Setting(3.0)

    class Warning(OWBaseLearner.Warning):
        data_notices = Msg("{}")

    class Information(OWBaseLearner.Information):
        cancelled = Msg("The fit was cancelled. Change a setting or press Apply to fit again.")

    def __init__(self) -> None:
        ConcurrentWidgetMixin.__init__(self)
        self._deleted = False
        self.stop_event = Event()
        OWBaseLearner.__init__(self)
        offer_targets(self, None)
        self.update_controls()

    def add_cost_form(self, parent: QWidget) -> None:
        self._cost_form = CostForm(parent, self, self.settings_changed)
        self.threshold_label = self._cost_form.note()

    def add_bottom_buttons(self) -> None:
        self.cancel_button = gui.button(
            self.buttonsArea, self, "Cancel", callback=self._cancel_pressed, autoDefault=False
        )
        self.cancel_button.setToolTip(tooltip("Give up the fit that is running."))
        self.cancel_button.setEnabled(False)
        super().add_bottom_buttons()
        self.apply_button.button.setToolTip(tooltip("Send the learner, and fit it to the data."))
        self.apply_button.checkbox.setToolTip(tooltip("Apply each change at once."))

    def cost_arguments(self) -> dict[str, Any]:
        return {"target": self.target or None, "weight": self._cost_form.cost}

    def update_controls(self) -> None:
        self._cost_form.refresh()
        self.threshold_label.setText(self._threshold_text())

    def _threshold_text(self) -> str:
        weight = self.weight
        if self.weight_mode == "balanced":
            try:
                check_table(self.data)
                weight = float(TrainingSet(self.data, self.target or None).cost_ratio("balanced"))
            except (TypeError, ValueError):  # no usable data; the fit says why
                return FLAGS_ABOVE_AVERAGE
        return f"Flags rows whose probability is above {percent(1 / (1 + weight))}."

    @OWBaseLearner.Inputs.data
    def set_data(self, data: Table | None) -> None:
        super().set_data(data)
        if data is not None and self.data is None:
            self._explain_class(data)
        offer_targets(self, self.data)
        self.learner = None  # its target may have changed
        self.update_controls()

    def _explain_class(self, data: Table) -> None:
        """Our message for a table without a class also tells if the file looks misread."""
        try:
            check_table(data)
        except ValueError as error:
            self.Error.data_error(str(error))

    def settings_changed(self, *_: object) -> None:
        self.update_controls()
        self._stop_fit()
        self.outdated_settings = True
        self.Warning.outdated_learner(shown=not self.auto_apply)
        # Not plain apply(): a change of name that is waiting would make it skip the fit.
        self.apply_as(self._UPDATE)

    def check_data(self) -> bool:
        if self.data is not None and self.learner is not None:
            try:
                check_table(self.data)
                TrainingSet(self.data, self.target or None)
            except ValueError as error:  # unlike Orange's, these messages name the target
                self.Error.data_error(str(error))
                self.valid_data = False
                return False
        return bool(super().check_data())

    def update_model(self) -> None:
        self.cancel()
        self.show_fitting_failed(None)
        self.Information.cancelled.clear()
        self.Error.out_of_memory.clear()
        self.model = None
        if not self._deleted and self.check_data():
            self.show_model()
            self.stop_event = Event()
            self.start(_fit, self.learner, self.data, self.stop_event)
            self.show_running(True)
        else:
            self._publish(None)

    def on_done(self, model: Model) -> None:
        model.name = self.effective_learner_name()
        self._publish(model)

    def on_exception(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            self.Error.out_of_memory()
        else:
            self.Error.fitting_failed(in_widget_words(error))
        self._publish(None)

    def on_partial_result(self, _: object) -> None:
        """Fits have none."""

    def show_model(self) -> None:
        show_all(self.Warning.data_notices, () if self.model is None else notices_of(self.model))

    def show_running(self, running: bool) -> None:
        self.cancel_button.setEnabled(running)

    def _publish(self, model: Model | None) -> None:
        self.model = model
        self.show_running(False)
        self.show_model()
        self._send_model()

    def _stop_fit(self) -> None:
        if self.task is not None:
            self.cancel()
            self._publish(None)

    def _cancel_pressed(self) -> None:
        self._stop_fit()
        self.Information.cancelled()
        self.apply_button.button.setEnabled(True)

    def send_report(self) -> None:
        cost = "balanced" if self.weight_mode == "balanced" else f"{self.weight:g} false alarms"
        items = [
            ("Target value", self.target or "the last class value"),
            ("Cost of a missed positive", cost),
            *self.get_learner_parameters(),
        ]
        self.report_items(escaped_items([("Name", self.effective_learner_name())]))
        self.report_items("Model parameters", escaped_items(items))
        if self.data is not None:
            self.report_items("Data", data_items(self.data))

    def onDeleteWidget(self) -> None:
        self._deleted = True
        self.shutdown()
        super().onDeleteWidget()
