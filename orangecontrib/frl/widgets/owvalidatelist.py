"""Validate List. Columns go by their names, so that a workflow holds only plain text."""

import copy
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from AnyQt.QtCore import QModelIndex, QSignalBlocker, QSize, Qt, pyqtSignal
from AnyQt.QtGui import QPalette
from AnyQt.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)
from Orange.base import Learner, Model
from Orange.data import Table
from Orange.evaluation import Results
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, MultiInput, Output, OWWidget

from .. import CostSensitiveLearner, FRLClassifier
from .._classifier import learner_of, list_of
from .._cost_sensitive import list_learner_in
from .._exports.files import save_text
from .._list_learner import RuleListLearner
from .._lists.recognising import rows_in_common
from .._messages.notices import notices_of
from .._regularised_learners import RegularisedLearner
from .._validation.result import Validation
from .._validation.validate import run_validation
from ._canvas import (
    HOW_TO_HOLD_OUT,
    linked_to,
    nothing_arrived,
    open_at_full_size,
    reporter,
    show_all,
)
from ._controls.form import Form, button
from ._controls.labels import LABELS, escape, escaped_items, in_widget_words, tooltip
from ._controls.saving import Saver
from ._plots.scene import IMAGE_WRITERS
from ._resources import icon
from ._tables.rules_report import html_table
from ._viewing.report_pages import Pages

CAPTIONS = {"groups": LABELS["groups"], "time": "Order in time", "random_state": "Seed"}
NO_SCORE = "(no column)"
NO_COLUMN = {"groups": "(as the learner)", "time": "(none)"}
TIPS = {
    "groups": "The column that says which rows belong together, such as a patient's visits. They "
    "stay in one fold, and count as one case.",
    "time": "A date or a number: learn from the earlier rows, and test on the later ones.",
}
SUBGROUPS_TIP = "Give the figures for each value of these columns too, to see if it fails someone."
HOW_TO_CONNECT = (
    "Connect data, and the learner of a Risk List or a Checklist. Or connect a model, and rows "
    "that it has not seen."
)


class VisibleBoxes(QStyledItemDelegate):
    """A box's outline is a shade of the window's colour, which is lost on a dark list."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        option.palette.setColor(QPalette.Window, Qt.lightGray)


class ColumnTicks(QListWidget):
    changed = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__(horizontalScrollBarPolicy=Qt.ScrollBarAlwaysOff)
        self.setItemDelegate(VisibleBoxes(self))
        self.itemChanged.connect(lambda: self.changed.emit(self.ticked))

    def offer(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        with QSignalBlocker(self):
            self.clear()
            for name in names:
                item = QListWidgetItem(name, self)
                item.setCheckState(Qt.Checked if name in ticked else Qt.Unchecked)

    @property
    def ticked(self) -> list[str]:
        items = map(self.item, range(self.count()))
        return [item.text() for item in items if item.checkState() == Qt.Checked]


class Choices:
    """The widget's controls, bound to its settings."""

    def __init__(self, widget: OWWidget, changed: Callable[[], None]) -> None:
        self._widget, self._changed, self._is_fixed = widget, changed, False
        form = Form(widget.controlArea, widget, "How to split the rows", changed)
        for name, nothing in NO_COLUMN.items():
            combo = gui.comboBox(
                None,
                widget,
                name,
                sendSelectedValue=True,
                emptyString=nothing,
                callback=changed,
                contentsLength=12,
                searchable=True,
            )
            combo.addItem(nothing)
            form.add(f"{CAPTIONS[name]}:", combo, TIPS[name])
        form.number(
            "folds",
            (2, 20, 1),
            "The rows are split into so many parts, and each is tested once.",
            "Folds",
        )
        form.number(
            "random_state", (0, 2**31 - 1, 1), "The same seed gives the same folds.", "Seed"
        )
        form = Form(widget.controlArea, widget, "Also find out", changed)
        tip = (
            "A numeric column that holds a score, such as a published one, where higher is riskier."
        )
        form.names("score", NO_SCORE, tip, "Compare with").addItem(NO_SCORE)
        tip = (
            "Learn the list with 1, 2, 3 … columns too. It needs a Risk List's or a Checklist's "
            "learner."
        )
        form.check("sizes", tip, "How many columns are enough?")
        self.subgroups = ColumnTicks()
        self.subgroups.setToolTip(tooltip(SUBGROUPS_TIP))
        self.subgroups.setAccessibleName("Subgroups")
        self.subgroups.changed.connect(self._subgroups_changed)
        gui.vBox(widget.controlArea, "Tick columns for subgroups").layout().addWidget(
            self.subgroups
        )

    def _subgroups_changed(self, names: list[str]) -> None:
        self._widget.subgroups = names
        self._changed()

    def offer(self, data: Table | None, is_fixed: bool, has_sizes: bool) -> None:
        """A choice outlasts a time with no data, but not data that lacks its column."""
        widget, self._is_fixed = self._widget, is_fixed
        columns = [] if data is None else [*data.domain.metas, *data.domain.attributes]
        for name, fitting in (
            ("groups", columns),
            ("time", [var for var in columns if var.is_continuous]),
            ("score", [var for var in columns if var.is_continuous]),
        ):
            chosen, combo = getattr(widget, name), getattr(widget.controls, name)
            names = list(filter(None, [chosen])) if data is None else [var.name for var in fitting]
            combo.clear()
            combo.addItems([NO_COLUMN.get(name, NO_SCORE), *names])
            setattr(widget, name, chosen if chosen in names else "")
        self.subgroups.offer([var.name for var in columns if var.is_primitive()], widget.subgroups)
        if data is not None:
            widget.subgroups = self.subgroups.ticked
        for name in ("time", "folds"):
            getattr(widget.controls, name).setEnabled(not is_fixed)
        widget.controls.sizes.setEnabled(has_sizes)

    def arguments(self) -> dict[str, Any]:
        widget = self._widget
        return {
            "groups": widget.groups or None,
            "time": None if self._is_fixed else widget.time or None,
            "subgroups": list(widget.subgroups),
            "sizes": widget.sizes and widget.controls.sizes.isEnabled(),
            "folds": widget.folds,
            "random_state": widget.random_state,
        }

    def report_items(self) -> list[tuple[str, object]]:
        arguments = self.arguments()
        return [(CAPTIONS[name], arguments[name]) for name in ("groups", "time", "random_state")]


def _run(
    subject: Learner | FRLClassifier, data: Table, arguments: dict[str, Any], state: TaskState
) -> Validation:
    result = run_validation(subject, data, progress_callback=reporter(state), **arguments)
    _ = result.parts, result.results  # computed at first use, which must not freeze the window
    return result


def _has_other_rows(source: OWWidget, data: Table) -> bool:
    own = getattr(source, "data", None)
    if not isinstance(own, Table) or own is data or not own.domain.has_discrete_class:
        return False
    return not rows_in_common(own, data)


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
        # Explicit, or each link from a learner widget would ask which of the two is meant.
        rival_models = MultiInput("Compare With Model", Model, filter_none=True, explicit=True)

    class Outputs:
        model = Output("Model", FRLClassifier, dynamic=False)
        results = Output("Evaluation Results", Results)

    class Error(OWWidget.Error):
        cannot_validate = Msg("{}")
        save_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        doubts = Msg("{}")
        learns_anew = Msg(
            "“{}” learned its list from other rows, but its Learner link has a new list learned "
            "here. To test that list itself, double-click the link and connect Model to Model."
        )
        two_subjects = Msg("The learner is checked. To check the model, remove the learner's link.")

    class Information(OWWidget.Information):
        no_results = Msg(
            "Orange's evaluation widgets know nothing of follow-up, so they get no results."
        )
        weighted = Msg(
            "The figures here count the row weights. Confusion Matrix and ROC Analysis do not, so "
            "theirs will differ."
        )

    settings_version = 1
    #: Names of columns.
    groups: str = Setting("", schema_only=True)
    time: str = Setting("", schema_only=True)
    score: str = Setting("", schema_only=True)
    subgroups: list[str] = Setting([], schema_only=True)
    sizes: bool = Setting(False, schema_only=True)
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
        self.rival_models: list[Model] = []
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

    @Inputs.rival_models
    def set_rival_model(self, index: int, model: Model) -> None:
        self.rival_models[index] = model

    @Inputs.rival_models.insert
    def insert_rival_model(self, index: int, model: Model) -> None:
        self.rival_models.insert(index, model)

    @Inputs.rival_models.remove
    def remove_rival_model(self, index: int) -> None:
        del self.rival_models[index]

    @property
    def _other_model(self) -> FRLClassifier | None:
        """Beside a learner, a model that is not its own is a rival, as a typed score is."""
        if self.learner is None or self.model is None:
            return None
        return None if learner_of(self.model) is self.learner else self.model

    def handleNewSignals(self) -> None:
        self.Warning.two_subjects(shown=bool(self.learner and self.model and not self._other_model))
        sources = linked_to(self, "Learner") if self.data is not None and self.learner else {}
        others = [name for name, one in sources.items() if _has_other_rows(one, self.data)]
        self.Warning.learns_anew("".join(others), shown=bool(others))
        is_fixed = self.learner is None and self.model is not None
        has_sizes = isinstance(list_learner_in(self.learner), RegularisedLearner)
        self.choices.offer(self.data, is_fixed, has_sizes)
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
        fixed = filter(None, [self._other_model, *self.rival_models, self.score])
        arguments = self.choices.arguments() | {"compare": [*copy.deepcopy(self.rivals), *fixed]}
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
        self._publish(None, f"It cannot be checked. {in_widget_words(error)}")
        show_all(self.Error.cannot_validate, [in_widget_words(error) or type(error).__name__])

    def _publish(self, result: Validation | None, verdict: str) -> None:
        self.validation = result
        for message in (self.Error.cannot_validate, self.Error.save_failed):
            message.clear()
        show_all(self.Warning.doubts, notices_of(result) if result else ())
        self.Information.weighted(shown=bool(result and self.data and self.data.has_weights()))
        self.Information.no_results(shown=bool(result and list_of(result.model).follow_up))
        self.pages.show_result(
            result, verdict, self.Warning.learns_anew.is_shown() and str(self.Warning.learns_anew)
        )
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
