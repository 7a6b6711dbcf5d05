import copy
import math
import re
import time

from AnyQt.QtCore import QSize
from Orange.base import Learner
from Orange.data import Table
from Orange.evaluation import CrossValidation, Results, ShuffleSplit
from Orange.evaluation.testing import Validation
from Orange.widgets import gui
from Orange.widgets.settings import ClassValuesContextHandler, ContextSetting, Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, MultiInput, Output, OWWidget

from .._messages.notices import notices_of
from .._sweep import WEIGHTS, Sweep, run_sweep
from ._canvas import open_at_full_size, reporter, show_all
from ._controls.form import Form, offer_targets
from ._controls.labels import escape, escaped_items, in_widget_words, tooltip
from ._plots.scene import IMAGE_WRITERS
from ._plots.sweep import SweepPlots
from ._resources import icon

REDRAW_SECONDS = 0.7
SAMPLINGS = {"splits": "Random splits", "folds": "Cross-validation"}
TITLES = {"Weight": "Cost", "TPR": "Positives found", "FPR": "False alarms"}


def _run(
    data: Table,
    learners: list[Learner],
    weights: list[float],
    target: str | None,
    sampling: Validation,
    state: TaskState,
) -> Sweep:
    shown_at = -math.inf

    def show(points: Table, positive_share: float) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at > REDRAW_SECONDS:
            shown_at = time.monotonic()
            state.set_partial_result((points, positive_share))

    return run_sweep(data, learners, weights, target, sampling, reporter(state), show)


def parse_weights(text: str) -> list[float]:
    """The numbers in `text`, in rising order; none if any is not a number above 0."""
    try:
        weights = sorted({float(word) for word in re.split(r"[,;\s]+", text) if word})
    except ValueError:
        return []
    return weights if all(0 < weight < math.inf for weight in weights) else []


class OWCostSweep(OWWidget, ConcurrentWidgetMixin):
    name = "Cost Sweep"
    description = "Compare learners by training each at many costs of a missed positive."
    icon = icon("cost-sweep")
    priority = 60
    keywords = "cost sweep, compare, roc, weight, evaluate"

    class Inputs:
        data = Input("Data", Table)
        learner = MultiInput("Learner", Learner, filter_none=True)

    class Outputs:
        results = Output("Evaluation Results", Results)
        points = Output("Points", Table, dynamic=False)

    class Error(OWWidget.Error):
        bad_weights = Msg("The costs must be numbers above 0, such as 0.5, 1, 3.")
        sweep_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        learners_failed = Msg("{}")
        data_notices = Msg("{}")

    class Information(OWWidget.Information):
        cancelled = Msg("The sweep was cancelled. Change a setting or press Apply to run it again.")

    settingsHandler = ClassValuesContextHandler()
    settings_version = 1

    target: str = ContextSetting("")
    weights: str = Setting(", ".join(map(str, WEIGHTS)))
    sampling: str = Setting("splits")
    repeats: int = Setting(5)
    train_percent: int = Setting(80)
    auto_apply: bool = Setting(True)

    graph_name = "plots"
    graph_writers = IMAGE_WRITERS

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.data: Table | None = None
        self.learners: list[Learner] = []
        self.plots = SweepPlots()
        self.mainArea.layout().addWidget(self.plots)
        self._add_controls()
        open_at_full_size(self)
        offer_targets(self, None)
        self._publish(None)

    def _add_controls(self) -> None:
        form = Form(self.controlArea, self, "What to find", self._settings_changed)
        form.target()
        form.add(
            "Costs of a missed positive:",
            gui.lineEdit(None, self, "weights", callback=self._settings_changed),
            "The costs of a missed positive, in false alarms. They replace the learners' own.",
        )
        form = Form(self.controlArea, self, "How to split the rows", self._settings_changed)
        tip = "All learners get the same stratified splits, and are scored on the test rows."
        form.choice("sampling", SAMPLINGS, tip, "Method")
        form.number("repeats", (2, 100, 1), "How many random splits, or how many folds.", "Splits")
        tip = "The share of the rows that a random split trains on."
        form.number("train_percent", (5, 95, 5), tip, "Training rows", suffix=" %")
        self.controls.train_percent.setEnabled(self.sampling == "splits")
        gui.rubber(self.controlArea)
        self.cancel_button = gui.button(
            self.buttonsArea, self, "Cancel", callback=self._cancel_pressed, autoDefault=False
        )
        self.cancel_button.setToolTip(tooltip("Stop the sweep that is running."))
        self.apply_button = gui.auto_apply(self.buttonsArea, self, "auto_apply")

    def sizeHint(self) -> QSize:
        return QSize(1260, 600)

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data
        offer_targets(self, data)

    @Inputs.learner
    def set_learner(self, index: int, learner: Learner) -> None:
        self.learners[index] = learner

    @Inputs.learner.insert
    def insert_learner(self, index: int, learner: Learner) -> None:
        self.learners.insert(index, learner)

    @Inputs.learner.remove
    def remove_learner(self, index: int) -> None:
        del self.learners[index]

    def handleNewSignals(self) -> None:
        self.commit.now()

    def _settings_changed(self) -> None:
        self.controls.train_percent.setEnabled(self.sampling == "splits")
        if self.task is not None:
            self._stop()
        self.commit.deferred()

    def _stop(self) -> None:
        self.cancel()
        self._publish(None)

    def _cancel_pressed(self) -> None:
        self._stop()
        self.Information.cancelled()
        self.apply_button.button.setEnabled(True)

    def _validation(self) -> Validation:
        if self.sampling == "folds":
            return CrossValidation(k=self.repeats)
        return ShuffleSplit(n_resamples=self.repeats, test_size=(100 - self.train_percent) / 100)

    @gui.deferred
    def commit(self) -> None:
        self._stop()
        for messages in (self.Warning, self.Information, self.Error.sweep_failed):
            messages.clear()
        weights = parse_weights(self.weights)
        self.Error.bad_weights(shown=not weights)
        if weights and self.learners and self.data is not None:
            learners = copy.deepcopy(self.learners)  # other widgets may be fitting the originals
            self.start(_run, self.data, learners, weights, self.target or None, self._validation())
            self.cancel_button.setEnabled(True)

    def on_done(self, sweep: Sweep) -> None:
        failures = [f"{name} failed: {error}" for name, error in sweep.failures.items()]
        show_all(self.Warning.learners_failed, failures)
        show_all(self.Warning.data_notices, notices_of(sweep))
        self._publish(sweep if len(sweep.points) else None)

    def on_exception(self, error: Exception) -> None:
        self.Error.sweep_failed(in_widget_words(error))
        self._publish(None)

    def on_partial_result(self, so_far: tuple[Table, float]) -> None:
        self.plots.show_points(*so_far, finished=False)

    def _publish(self, sweep: Sweep | None) -> None:
        self.cancel_button.setEnabled(False)
        self.plots.show_points(
            *((None, math.nan) if sweep is None else (sweep.points, sweep.positive_share))
        )
        self.Outputs.results.send(None if sweep is None else sweep.results)
        self.Outputs.points.send(self.plots.points)

    def send_report(self) -> None:
        share = f", training on {self.train_percent}%" if self.sampling == "splits" else ""
        items = [
            ("Target value", self.target or None),
            ("Costs of a missed positive", self.weights),
            ("How to split the rows", f"{SAMPLINGS[self.sampling]} ({self.repeats}){share}"),
        ]
        self.report_items(escaped_items(items))
        points = self.plots.points
        if points is not None and self.task is None:
            self.report_plot(self.plots.for_report())
            header = [TITLES.get(var.name, var.name) for var in points.domain.attributes]
            rows = [
                [
                    escape(point["Learner"].value),
                    *("" if math.isnan(x) else f"{x:.3g}" for x in point.x[1:]),
                ]
                for point in points
            ]
            self.report_table([header, *rows], header_rows=1)

    def onDeleteWidget(self) -> None:
        self.shutdown()
        super().onDeleteWidget()
