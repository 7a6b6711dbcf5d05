import copy
from functools import partial
from typing import Any

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QWidget
from Orange.base import Learner
from Orange.data import Table
from Orange.evaluation import Results
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, MultiInput, Output, OWWidget

from .. import CostSensitiveLearner, FRLClassifier
from .._formats.files import save_text
from .._list_learner import RuleListLearner
from .._validate import Validation, run_validation
from ._controls.form import button
from ._controls.labels import escape, escaped_items
from ._controls.saving import Saver
from ._host.links import HOW_TO_HOLD_OUT, nothing_arrived
from ._host.messages import show_all
from ._host.resources import icon
from ._host.tasks import reporter
from ._host.window import open_at_full_size
from ._plots.scene import IMAGE_WRITERS
from ._tables.rules_report import html_table
from ._validating.choices import Choices
from ._validating.pages import Pages

HOW_TO_CONNECT = (
    "Connect data, and the learner of a Risk List or a Checklist. Or connect a model, and rows "
    "that it has not seen."
)


def _run(
    subject: Learner | FRLClassifier, data: Table, arguments: dict[str, Any], state: TaskState
) -> Validation:
    result = run_validation(subject, data, progress_callback=reporter(state), **arguments)
    _ = result.parts, result.results  # computed at first use, which must not freeze the window
    return result


class OWValidateList(OWWidget, ConcurrentWidgetMixin):
    name = "Validate List"
    description = "Find out how a rule list or a checklist will do on new rows."
    icon = icon("validate-list")
    priority = 5
    keywords = "validate list, evaluate, calibration, decision curve, subgroups, drift, auc"

    class Inputs:
        data = Input("Data", Table)
        learner = Input("Learner", (RuleListLearner, CostSensitiveLearner), default=True)
        model = Input("Model", FRLClassifier)
        rivals = MultiInput("Compare With", Learner, filter_none=True)

    class Outputs:
        model = Output("Model", FRLClassifier, dynamic=False)
        results = Output("Evaluation Results", Results)

    class Error(OWWidget.Error):
        cannot_validate = Msg("{}")
        save_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        doubts = Msg("{}")
        two_subjects = Msg("The learner is checked. To check the model, remove the learner's link.")

    settings_version = 1
    #: Names of columns.
    groups: str = Setting("", schema_only=True)
    time: str = Setting("", schema_only=True)
    subgroups: list[str] = Setting([], schema_only=True)
    folds: int = Setting(5)
    random_state: int = Setting(0)
    auto_apply: bool = Setting(True)

    graph_name = "picture"
    graph_writers = IMAGE_WRITERS

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.data: Table | None = None
        self.learner: Learner | None = None
        self.model: FRLClassifier | None = None
        self.rivals: list[Learner] = []
        self.validation: Validation | None = None
        self._saver = Saver(self, lambda text: self.Error.save_failed(text))

        self.choices, self.pages = Choices(self, self._settings_changed), Pages()
        self.mainArea.layout().addWidget(self.pages)
        tip = "Save all parts in one file, which any browser shows and prints."
        self.save_button = button("Save Report…", tip, self.save_report)
        self.controlArea.layout().addWidget(self.save_button)
        self.cancel_button = button("Cancel", "Stop the check that is running.", self._cancel)
        self.buttonsArea.layout().addWidget(self.cancel_button)
        self.apply_button = gui.auto_apply(self.buttonsArea, self, "auto_apply")
        open_at_full_size(self)
        self._publish(None, HOW_TO_CONNECT)

    def sizeHint(self) -> QSize:
        return QSize(1260, 620)

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data

    @Inputs.learner
    def set_learner(self, learner: Learner | None) -> None:
        self.learner = learner

    @Inputs.model
    def set_model(self, model: FRLClassifier | None) -> None:
        self.model = model

    @Inputs.rivals
    def set_rival(self, index: int, learner: Learner) -> None:
        self.rivals[index] = learner

    @Inputs.rivals.insert
    def insert_rival(self, index: int, learner: Learner) -> None:
        self.rivals.insert(index, learner)

    @Inputs.rivals.remove
    def remove_rival(self, index: int) -> None:
        del self.rivals[index]

    def handleNewSignals(self) -> None:
        self.Warning.two_subjects(shown=self.learner is not None and self.model is not None)
        self.choices.offer(self.data, is_fixed=self.learner is None and self.model is not None)
        self.commit.now()

    def _settings_changed(self) -> None:
        self._stop("The settings have changed. Press Apply.")
        self.commit.deferred()

    def _cancel(self) -> None:
        self._stop("The check was cancelled. Press Apply to run it again.")
        self.apply_button.button.setEnabled(True)

    def _stop(self, status: str) -> None:
        self.cancel()
        self._publish(None, status)

    @gui.deferred
    def commit(self) -> None:
        # Other widgets may be fitting the learners too.
        subject = copy.deepcopy(self.learner) or self.model
        if subject is None or self.data is None:
            self._stop(self._what_is_missing())
            return
        self._stop("Checking…")
        arguments = self.choices.arguments() | {"compare": copy.deepcopy(self.rivals)}
        self.start(_run, subject, self.data, arguments)
        self.cancel_button.setEnabled(True)

    def _what_is_missing(self) -> str:
        if self.learner is not None:
            return nothing_arrived(self, "Data") or "Connect the data too, with all its rows."
        if self.model is not None:
            advice = f"Connect rows that this list has not seen. {HOW_TO_HOLD_OUT}"
            return nothing_arrived(self, "Data") or advice
        return nothing_arrived(self, "Learner") or nothing_arrived(self, "Model") or HOW_TO_CONNECT

    def on_done(self, result: Validation) -> None:
        self._publish(result, result.verdict)

    def on_exception(self, error: Exception) -> None:
        self._publish(None, f"It cannot be checked. {error}")
        show_all(self.Error.cannot_validate, [str(error) or type(error).__name__])

    def _publish(self, result: Validation | None, verdict: str) -> None:
        self.validation = result
        for message in (self.Error.cannot_validate, self.Error.save_failed):
            message.clear()
        show_all(self.Warning.doubts, result.notices if result else ())
        self.pages.show_result(result, verdict)
        self.save_button.setEnabled(result is not None)
        self.cancel_button.setEnabled(False)
        self.Outputs.model.send(result.model if result else None)
        self.Outputs.results.send(result.results if result else None)

    def save_report(self) -> None:
        self.Error.save_failed.clear()
        if self.validation is not None:
            write = partial(save_text, text=self.validation.to_html())
            self._saver.save("Save the report", "validation", {"html": "Web page"}, write)

    @property
    def picture(self) -> QWidget | None:
        return self.pages.picture()

    def send_report(self) -> None:
        if self.validation is None:
            return
        heading, verdict = (escape(one.text()) for one in (self.pages.heading, self.pages.verdict))
        self.report_raw(heading, f"<p><b>{verdict}</b></p>")
        self.report_items(escaped_items(self.choices.report_items()))
        for page in self.pages.pages:
            self.report_raw(escape(page.part.title), f"<p>{escape(page.text.text())}</p>")
            self.report_raw(html_table(page.rows.columns))
            if page.plot is not None:
                self.report_plot(page.plot.for_report())

    def onDeleteWidget(self) -> None:
        self.shutdown()
        super().onDeleteWidget()
