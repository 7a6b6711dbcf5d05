"""Orange's own tests of a widget, and of a learner widget."""

import pytest
from Orange.classification import NaiveBayesLearner
from Orange.widgets.tests import base

from orangecontrib.frl.widgets.owantecedentminer import OWAntecedentMiner
from orangecontrib.frl.widgets.owcostsensitivelearner import OWCostSensitiveLearner
from orangecontrib.frl.widgets.owcostsweep import OWCostSweep
from orangecontrib.frl.widgets.owfrl import OWFRL
from orangecontrib.frl.widgets.owrulelistviewer import OWRuleListViewer
from orangecontrib.frl.widgets.owsoftfrl import OWSoftFRL


@pytest.fixture(autouse=True)
def report_without_browser(monkeypatch):
    """These tests write reports but never look at them, and would close Chromium in mid-load."""
    monkeypatch.setattr("orangewidget.report.owreport.WebviewWidget", None)


class ListLearnerTests(base.WidgetLearnerTestMixin):
    def setUp(self):
        settings = {"auto_apply": False, "effort": 0.001}
        self.widget = self.create_widget(self.WIDGET, stored_settings=settings)
        self.init()
        names = ["rule_cost", "min_captured", "extra_rules", "stop_probability", "curiosity"]
        self.parameters = [
            base.ParameterMapping.from_attribute(self.widget, name) for name in names
        ]

    def wait_until_stop_blocking(self, widget=None, wait=None):
        self.wait_until_finished(timeout=120_000)  # the first fit compiles

    def click_apply(self):
        super().click_apply()
        self.wait_until_stop_blocking()


class TestFRL(ListLearnerTests, base.WidgetTest):
    WIDGET = OWFRL


class TestSoftFRL(ListLearnerTests, base.WidgetTest):
    WIDGET = OWSoftFRL


class TestCostSensitiveLearner(base.WidgetTest, base.WidgetLearnerTestMixin):
    # It has no Preprocessor input.
    test_input_preprocessor = test_input_preprocessors = test_input_preprocessor_disconnect = None

    def setUp(self):
        self.widget = self.create_widget(OWCostSensitiveLearner, {"auto_apply": False})
        self.send_signal(self.widget.Inputs.learner, NaiveBayesLearner())
        self.init()


class TestMiner(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWAntecedentMiner)


class TestViewer(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWRuleListViewer)


class TestSweep(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWCostSweep)
