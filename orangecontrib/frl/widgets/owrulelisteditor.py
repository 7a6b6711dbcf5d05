from typing import Any

from AnyQt.QtCore import QSize
from AnyQt.QtWidgets import QUndoStack
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import ClassValuesContextHandler, ContextSetting, Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from .. import FRLClassifier
from .._classifier import list_of
from .._lists.outcomes import with_event_as_class
from .._parsing.rules import check_size
from ._canvas import nothing_arrived, open_at_full_size, reporter, show_all, waits_for_download
from ._controls.follow_up import FollowUpControls
from ._controls.form import CostForm, offer_targets
from ._controls.labels import escape
from ._editing.draft import Draft, from_setting, to_setting
from ._editing.edits import Change, Edit
from ._editing.list_panel import ListPanel, Panes
from ._editing.overview import Overview, overview_of, preview_of
from ._editing.rule_form import LevelsForm, RuleForm
from ._editing.search_panel import SearchPanel
from ._editing.searches import Answer, Question, left_out
from ._editing.toolbar import Toolbar
from ._editing.wording_dialog import WordingDialog
from ._editing.workbench import Workbench
from ._resources import icon


def _run(search: Question, bench: Workbench, draft: Draft, state: TaskState) -> Answer:
    return search(bench, draft, reporter(state))


class OWRuleListEditor(OWWidget, ConcurrentWidgetMixin):
    name = "Rule List Editor"
    description = "Change a rule list or a checklist, or write your own, and see what that does."
    icon = icon("rule-list-editor")
    priority = 4
    keywords = "rule list editor, edit, write, rules, checklist, signs, score, suggest"

    class Inputs:
        model = Input("Model", FRLClassifier)
        data = Input("Data", Table, default=True)
        test_data = Input("Test Data", Table)

    class Outputs:
        model = Output("Model", FRLClassifier, dynamic=False)

    class Error(OWWidget.Error):
        uncounted = Msg("{}")
        unusable_test_data = Msg("Test Data: {}")
        search_failed = Msg("{}")
        too_large = Msg("{}")

    class Warning(OWWidget.Warning):
        notices = Msg("{}")
        new_model = Msg(
            "The connected model has changed; your edits are kept. Start Over takes the new one."
        )

    class Information(OWWidget.Information):
        no_data = Msg("Connect data to count and edit the rules.")
        without = Msg("{}")

    settingsHandler = ClassValuesContextHandler()
    settings_version = 1

    #: A `Draft` as plain values; None while the editor only follows its model.
    edits: dict[str, Any] | None = Setting(None, schema_only=True)
    target: str = ContextSetting("")
    weight_mode: str = Setting("balanced", schema_only=True)
    weight: float = Setting(3.0, schema_only=True)
    follow_up: str = Setting("", schema_only=True)
    horizon: float = Setting(0.0, schema_only=True)
    censored: str = Setting("", schema_only=True)
    auto_apply: bool = Setting(True)

    want_main_area = False

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.source: FRLClassifier | None = None
        self.data: Table | None = None
        self.test_data: Table | None = None
        #: Whether Orange turned down a large SQL table on the input.
        self._waits = {"Data": False, "Test Data": False}
        self._bench, self._overview = Workbench(), Overview()
        #: What the search is asked about.
        self._subject: object = None
        self.history = QUndoStack(self)
        self._add_table()
        self._add_forms()
        open_at_full_size(self)
        gui.rubber(self.buttonsArea)
        self.apply_button = gui.auto_apply(self.buttonsArea, self, "auto_apply")
        self.handleNewSignals()

    def _add_table(self) -> None:
        self.panel = ListPanel()
        self.view = self.panel.view
        self.toolbar = Toolbar(self.history, self.view)
        self.panel.selected.connect(self._show_selected)
        self.panel.edited.connect(self._edit)
        self.toolbar.edited.connect(self._edit)
        self.toolbar.started_over.connect(lambda: self._change(None))
        self.toolbar.reworded.connect(self._ask_for_wording)
        self.levels_form = LevelsForm()
        self.levels_form.edited.connect(self._edit)
        line = gui.hBox(self.controlArea)
        line.layout().addWidget(self.toolbar)
        line.layout().addWidget(self.levels_form, 1)

    def _add_forms(self) -> None:
        below = gui.hBox(None)
        left = gui.vBox(None)
        self._cost_form = CostForm(left, self, self._cost_changed)
        self._follow_up = FollowUpControls(self._cost_form, self)
        self.rule_form, self.search_panel = RuleForm(), SearchPanel()
        left.layout().addWidget(self.rule_form, 1)
        below.layout().addWidget(left, 2)
        below.layout().addWidget(self.search_panel, 3)
        self.rule_form.edited.connect(self._edit)
        self.toolbar.pasted.connect(self.rule_form.paste)
        self.view.typed.connect(self.rule_form.start_typing)
        self.search_panel.asked.connect(self._search)
        self.search_panel.cancelled.connect(self._stop_search)
        self.search_panel.previewed.connect(self._show)
        self.search_panel.edited.connect(self._edit)
        self.controlArea.layout().addWidget(Panes(self.panel, below), 1)

    def sizeHint(self) -> QSize:
        return QSize(1340, 700)

    @Inputs.model
    def set_model(self, model: FRLClassifier | None) -> None:
        self.source = model

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = None if data is None else with_event_as_class(data)
        self._waits["Data"] = waits_for_download(self)

    @Inputs.test_data
    @check_sql_input
    def set_test_data(self, data: Table | None) -> None:
        self.test_data, self._waits["Test Data"] = data, waits_for_download(self)

    def handleNewSignals(self) -> None:
        if any(self._waits.values()):  # the other input clears this error
            self.Error.download_sql_data()
        self._update_bench()
        offer_targets(self, self._bench.data)
        if self.source is not None:
            # Kept as settings, so that the edits mean the same once the model is disconnected.
            self.weight_mode, self.weight = "number", float(self.source.weight)
            column, self.horizon, censored = list_of(self.source).follow_up or ("", 0.0, "")
            self._follow_up.take(column, censored or "")
        self._follow_up.offer(self._bench.data)
        if self.current.target in (
            self.controls.target.itemText(at) for at in range(self.controls.target.count())
        ):
            self.target = self.current.target
        self._cost_form.box.setVisible(self.source is None)
        self._refresh()
        self.commit.now()

    @property
    def model(self) -> FRLClassifier | None:
        return self._overview.model

    @property
    def current(self) -> Draft:
        return Draft.of(self.source) if self.edits is None else from_setting(self.edits)

    def _update_bench(self) -> None:
        source = None if self._waits["Data"] else self.source
        data = source.original_data if source and self.data is None else self.data
        target = self.current.target or self.target or None
        bench = Workbench(
            source, data, self.test_data, target, self._cost_form.cost, self._follow_up.chosen
        )
        if bench != self._bench:  # the old one remembers what it has looked up
            self._bench = bench

    def _cost_changed(self) -> None:
        self._follow_up.refresh()
        if self.edits is not None:
            self.edits = self.edits | {"target": self.target}
        self._refresh()
        self.commit.deferred()

    def _edit(self, edit: Edit) -> None:
        draft = edit.applied(self.current)
        self.Error.too_large.clear()
        try:
            check_size(rules=len(draft.now.entries), points=draft.form.points)
        except ValueError as error:
            self.Error.too_large(str(error))
            self._show_selected()
        else:
            self._change(self._bench.levelled(draft), edit.selection(self.panel.position))

    def _ask_for_wording(self) -> None:
        if self.model is not None:
            WordingDialog(
                self, self.model, lambda found: self._change(self.current.worded_as(found))
            ).open()

    def _change(self, draft: Draft | None, position: int | None = None) -> None:
        before = None if self.edits is None else self.current
        if draft not in (before, self.current):
            self.panel.position = self.panel.position if position is None else position
            self.history.push(Change(before, draft, self._restore))

    def _restore(self, draft: Draft | None) -> None:
        self.edits = None if draft is None else to_setting(draft)
        self.Error.too_large.clear()
        self._refresh()
        self.commit.deferred()

    def _search(self, search: Question) -> None:
        self._stop_search()
        self.start(_run, search, self._bench, self.current)
        self.search_panel.show_answer(Answer("Searching..."), is_running=True)

    def _stop_search(self) -> None:
        self.cancel()
        self.Error.search_failed.clear()
        self.search_panel.show_answer(Answer())
        self._show()

    def on_done(self, answer: Answer) -> None:
        if answer.edit is not None:
            self._edit(answer.edit)
        self.search_panel.show_answer(answer)

    def on_exception(self, error: Exception) -> None:
        self._stop_search()
        show_all(self.Error.search_failed, [error])

    def on_partial_result(self, _: object) -> None:
        """Searches have none."""

    def _refresh(self) -> None:
        """Recount the rules, and show all that follows from them."""
        self._follow_up.refresh()
        self._update_bench()
        draft, bench = self.current, self._bench
        overview = self._overview = overview_of(draft, bench)
        overview.heading = (
            overview.heading or nothing_arrived(self, "Model") or "Connect a model, data, or both."
        )
        before, self._subject = (
            self._subject,
            (draft, bench.data, bench.target, bench.weight, bench.follow_up),
        )
        if before == self._subject:  # as when a model's figures follow it
            self._show()
        else:
            self._stop_search()
        self.toolbar.start_over.setEnabled(self.edits is not None)
        show_all(self.Error.uncounted, [overview.error])
        self.Error.unusable_test_data(overview.test_error, shown=bool(overview.test_error))
        show_all(self.Warning.notices, overview.notices)
        self._cost_form.refresh()
        self.Information.no_data(shown=bench.data is None and bool(draft.now.entries))
        show_all(self.Information.without, [left_out(draft)])
        self.Warning.new_model(shown=bench.has_new_model(draft))

    def _show(self) -> None:
        """The list; or, while a proposal is selected, what that would make of it."""
        proposal = self.search_panel.proposal
        for form in (self.rule_form, self.levels_form):
            form.setEnabled(proposal is None and self._overview.table is not None)
        shown = proposal.applied(self.current) if proposal else self.current
        self.levels_form.show_levels(self._bench.levelled(shown), self._overview.table)
        if proposal is None:
            self.panel.show_overview(self._overview)
            self._show_selected()
        else:
            preview = preview_of(proposal, self.current, self._bench)
            self.panel.show_preview(preview, proposal.selection(0))
            self.toolbar.offer_nothing()

    def _show_selected(self) -> None:
        draft, at, table = self.current, self.panel.position, self._overview.table
        self.rule_form.show_entry(draft, at, table)
        self.toolbar.offer(draft, at, table)
        self.toolbar.wording.setEnabled(self.model is not None)
        self.search_panel.offer(draft, at, self._overview)

    @gui.deferred
    def commit(self) -> None:
        self.Outputs.model.send(self.model)

    def send_report(self) -> None:
        self.report_raw(escape(self._overview.heading), self._overview.html())

    def onDeleteWidget(self) -> None:
        self.shutdown()
        super().onDeleteWidget()
