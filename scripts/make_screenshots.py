"""Take the screenshots of the docs from the real canvas, on Linux:

xvfb-run -s "-screen 0 1366x768x24" .venv/bin/python scripts/make_screenshots.py

With `--dark FOLDER`, they are taken in a dark theme and go to that folder, for a look.
"""

import os
import sys
import tempfile
import traceback
from pathlib import Path

SETTINGS = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ.update(XDG_CONFIG_HOME=SETTINGS.name, XDG_DATA_HOME=SETTINGS.name, QT_QPA_PLATFORM="xcb")

from AnyQt.QtCore import QSettings, QTimer  # noqa: E402
from AnyQt.QtTest import QTest  # noqa: E402
from Orange.canvas.__main__ import OMain  # noqa: E402
from Orange.data import Table  # noqa: E402

import orangecontrib.frl.workflows  # noqa: E402
from orangecontrib.frl import FRLLearner  # noqa: E402

EXAMPLES = Path(orangecontrib.frl.workflows.__file__).parent
DOC = Path(__file__).resolve().parent.parent / "doc"
DARK = "--dark" in sys.argv


class Photographer(OMain):
    def setup_application(self):
        for key in ("startup/check-updates", "notifications/check-notifications"):
            QSettings().setValue(key, False)
        QSettings().setValue("error-reporting/permission-requested", True)
        QSettings().setValue("reporting/permission-requested", True)
        super().setup_application()

    def show_welcome_screen(self, parent):
        QTimer.singleShot(0, self.take_all)

    def open_example(self, number):
        """Run an example to its end, and return its widgets by title."""
        (path,) = EXAMPLES.glob(f"{number}-*.ows")
        self.window.set_scheme(self.window.new_scheme_from(str(path)))
        scheme = self.window.current_document().scheme()
        widgets = {node.title: scheme.widget_for_node(node) for node in scheme.nodes}
        self.take(self.window, f"example-{number}", (1240, 740 if number == 830 else 700))
        return widgets

    def settle(self):
        scheme = self.window.current_document().scheme()
        widgets = [scheme.widget_for_node(node) for node in scheme.nodes]
        QTest.qWait(500)
        while scheme.signal_manager.has_pending() or any(
            one.processingState or getattr(one, "is_checking", False) for one in widgets
        ):
            QTest.qWait(200)

    def take(self, window, name, size=None):
        self.settle()
        window.show()
        if size:
            window.resize(*size)
        QTest.qWait(600)
        folder = DOC / "images" if window is self.window else DOC / "widgets" / "images"
        window.grab().save(str(Path(sys.argv[-1] if DARK else folder, f"{name}.png")))
        if window is not self.window:
            window.hide()

    def take_all(self):
        sys.excepthook = self.give_up  # Orange's would wait in a dialog
        try:
            self.take_lists()
            self.take_checklists()
            self.take_editing()
            self.take_validation()
            self.take_cohort()
            self.take_monthly_job()
            widgets = self.open_example(820)
            widgets["Antecedent Miner"].view.selectRow(1)
            self.take(widgets["Antecedent Miner"], "antecedent-miner")
            self.take(widgets["FRL"], "frl")
            self.take(widgets["Soft FRL"], "soft-frl")
            self.take(widgets["Soft List"], "viewer-soft", (1060, 560))
            self.take_bayesian()
            self.take(self.open_example(840)["Cost Sweep"], "cost-sweep")
            self.take(self.open_example(850)["Cost-Sensitive Learner"], "cost-sensitive-learner")
        except Exception:
            self.give_up(*sys.exc_info())
        os._exit(0)  # closing the canvas would ask whether to save

    def give_up(self, *error):
        traceback.print_exception(*error, file=sys.__stderr__)
        os._exit(1)

    def take_lists(self):
        widgets, heart = self.open_example(810), Table("heart_disease")
        self.take(widgets["Risk List"], "risk-list")
        viewer = widgets["Rule List Viewer"]
        self.take(viewer, "viewer", (1180, 540))
        viewer.tabs.setCurrentWidget(viewer.tabs.evidence)
        self.take(viewer, "viewer-evidence", (1180, 640))
        viewer.tabs.setCurrentWidget(viewer.tabs.rules)
        model, held_out = viewer.model, viewer.data

        def show(model, data, name, size=None):
            viewer.set_model(model)
            viewer.set_data(data)
            viewer.handleNewSignals()
            self.take(viewer, name, size)

        show(model, held_out[[int((model.rule_index(held_out) == 2).argmax())]], "viewer-row")
        viewer.tabs.setCurrentWidget(viewer.tabs.search)
        show(FRLLearner(search="monte-carlo")(heart), None, "viewer-search", (1020, 440))

    def take_validation(self):
        widget = self.open_example(817)["Validate List"]
        widget.pages.tabs.setCurrentIndex(1)
        self.take(widget, "validate-list")

    def take_cohort(self):
        widgets = self.open_example(818)
        self.take(widgets["Checklist"], "checklist-follow-up")
        self.take(widgets["Validate List"], "validate-cohort")
        viewer = widgets["Rule List Viewer"]
        viewer.tabs.setCurrentWidget(viewer.tabs.curves)
        self.take(viewer, "viewer-curves", (1180, 640))
        viewer.tabs.setCurrentWidget(viewer.exports)
        self.take(viewer, "viewer-take-away", (1020, 440))

    def take_monthly_job(self):
        widgets = self.open_example(819)
        viewer = widgets["Rule List Viewer"]
        viewer.tabs.setCurrentWidget(viewer.acting)
        self.take(viewer, "viewer-money", (1020, 500))
        self.take(widgets["Validate List"], "validate-change")

    def take_bayesian(self):
        bayesian = self.open_example(830)["Bayesian FRL"]
        bayesian.set_data(Table("heart_disease"))
        bayesian.handleNewSignals()
        self.take(bayesian, "bayesian-frl")

    def take_checklists(self):
        widgets = self.open_example(812)
        self.take(widgets["Checklist"], "checklist")
        viewer, editor = widgets["Rule List Viewer"], widgets["Rule List Editor"]
        for line in (0, 3, 4):
            viewer.tabs.case.signs.toggle(line)
        self.take(viewer, "viewer-checklist", (1180, 640))
        editor.rule_form.points.stepUp()
        editor.search_panel.suggest_button.click()
        self.take(editor, "editor-checklist", (1340, 680))

    def take_editing(self):
        widgets = self.open_example(815)
        editor, viewer = widgets["Rule List Editor"], widgets["Rule List Viewer"]
        viewer.tabs.setCurrentWidget(viewer.acting)
        self.take(viewer, "viewer-gains", (1020, 500))
        editor.view.selectRow(2)
        editor.toolbar.delete.trigger()
        editor.search_panel.suggest_button.click()
        self.take(editor, "rule-list-editor", (1340, 680))


if __name__ == "__main__":
    style = "fusion:breeze-dark" if DARK else "fusion"
    Photographer().run(["orange-canvas", "--no-splash", f"--style={style}"])
