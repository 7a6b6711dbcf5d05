"""Orange's own tests of a widget, and of a learner widget."""

import pytest
from Orange.classification import NaiveBayesLearner
from Orange.widgets.tests import base

from orangecontrib.frl.widgets.owantecedentminer import OWAntecedentMiner
from orangecontrib.frl.widgets.owbayesianfrl import OWBayesianFRL
from orangecontrib.frl.widgets.owchecklist import OWChecklist
from orangecontrib.frl.widgets.owcostsensitivelearner import OWCostSensitiveLearner
from orangecontrib.frl.widgets.owcostsweep import OWCostSweep
from orangecontrib.frl.widgets.owfrl import OWFRL
from orangecontrib.frl.widgets.owrisklist import OWRiskList
from orangecontrib.frl.widgets.owrulelisteditor import OWRuleListEditor
from orangecontrib.frl.widgets.owrulelistviewer import OWRuleListViewer
from orangecontrib.frl.widgets.owsoftfrl import OWSoftFRL
from orangecontrib.frl.widgets.owvalidatelist import OWValidateList


@pytest.fixture(autouse=True)
def report_without_browser(monkeypatch):
    """These tests write reports but never look at them, and would close Chromium in mid-load."""
    monkeypatch.setattr("orangewidget.report.owreport.WebviewWidget", None)


class ListLearnerTests(base.WidgetLearnerTestMixin):
    NAMES = ("rule_cost", "min_captured", "extra_rules", "stop_probability", "curiosity")

    def setUp(self):
        settings = {
            "auto_apply": False,
            "effort": 0.001,
            "check_held_out": False,
            "auto_rule_cost": False,
        }
        self.widget = self.create_widget(self.WIDGET, stored_settings=settings)
        self.init()
        self.parameters = [
            base.ParameterMapping.from_attribute(self.widget, name) for name in self.NAMES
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


class TestRiskList(ListLearnerTests, base.WidgetTest):
    WIDGET, NAMES = OWRiskList, ("max_rules",)


class TestChecklist(ListLearnerTests, base.WidgetTest):
    WIDGET, NAMES = OWChecklist, ("max_rules", "max_points")


class TestBayesianFRL(ListLearnerTests, base.WidgetTest):
    WIDGET, NAMES = OWBayesianFRL, ("expected_rules",)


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


class TestEditor(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWRuleListEditor)


class TestValidateList(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWValidateList)


class TestSweep(base.WidgetTest):
    def setUp(self):
        self.widget = self.create_widget(OWCostSweep)
