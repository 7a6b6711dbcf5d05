import numpy as np
import pyqtgraph as pg
import pytest
from Orange.classification import NaiveBayesLearner
from Orange.evaluation import CrossValidation

from orangecontrib.frl import cost_sweep
from tests.core.test_control import assert_fits_stop
from tests.tables import quick
from tests.test_sweep import Broken
from tests.widgets.canvas import choose, enter, messages, report, type_in


@pytest.fixture
def widget(canvas, heart):
    widget = canvas.add("Cost Sweep")
    type_in(widget.controls.weights, "5; 1")
    canvas.source(heart, widget)
    return widget


@pytest.mark.filterwarnings("ignore:On so few rows and at this weight")
def test_the_points_plots_and_report_are_those_of_a_script(canvas, widget, heart):
    learners = [quick(), NaiveBayesLearner()]
    learners[1].name = "<b>big</b>"
    for learner in learners:
        canvas.source(learner, widget, "Learner")
    canvas.settle()
    choose(widget.controls.target, "0")
    choose(widget.controls.sampling, "Cross-validation")
    enter(widget.controls.repeats, 3)
    expected = cost_sweep(heart, learners, [1, 5], "0", CrossValidation(k=3)).points
    np.testing.assert_equal(canvas.output(widget, "Points").X, expected.X)
    for plot, names in zip(widget.plots.plots, (("FPR", "TPR"), ("Weight", "Loss")), strict=True):
        markers = [item for item in plot.items if isinstance(item, pg.ScatterPlotItem)]
        drawn = np.hstack([item.getData() for item in markers])
        assert np.array_equal(drawn, [expected.get_column(name) for name in names])
    tip = markers[0].opts["tip"](0, 0, markers[0].points()[1].data())
    assert all(part in tip for part in ("cost 5", f"{expected[1]['TPR']:.1%}", "Size"))
    assert "&lt;b&gt;big" in markers[1].points()[0].data()
    assert "<b>big" not in report(widget)


def test_a_failing_learner_is_named_and_the_rest_reach_roc_analysis(canvas, widget):
    roc = canvas.add("ROC Analysis")
    canvas.link(widget, "Evaluation Results", roc)
    for learner in (Broken(), NaiveBayesLearner()):
        canvas.source(learner, widget, "Learner")
    canvas.settle()
    assert "broken failed: out of ink" in messages(widget)
    assert roc.classifier_names == ["naive bayes (w = 1)", "naive bayes (w = 5)"]


def test_bad_costs_are_explained(canvas, widget):
    canvas.source(NaiveBayesLearner(), widget, "Learner")
    for text in ("", "1, x", "0", "nan"):
        type_in(widget.controls.weights, text)
        assert canvas.output(widget, "Points") is None
        assert "above 0" in messages(widget)


@pytest.mark.parametrize("action", ["cancel", "delete", "disconnect"])
def test_an_endless_sweep_is_stopped(canvas, widget, action):
    send = canvas.source(quick(effort=None, rule_cost=0), widget, "Learner")
    canvas.qtbot.waitUntil(widget.cancel_button.isEnabled)
    {
        "cancel": widget.cancel_button.click,
        "delete": lambda: canvas.remove(widget),
        "disconnect": lambda: send(None),
    }[action]()
    assert canvas.output(widget, "Points") is None
    assert_fits_stop()


def test_the_baseline_is_drawn_and_the_legend_hides_a_whole_learner(canvas, widget):
    canvas.source(NaiveBayesLearner(), widget, "Learner")
    share = canvas.output(widget, "Evaluation Results").actual.mean()
    rates, losses = widget.plots.plots
    *own, baseline = losses.listDataItems()
    costs, drawn = baseline.getData()
    assert drawn == pytest.approx(np.minimum(costs * share, 1 - share))
    assert (costs[0], costs[-1]) == (1, 5)
    own[-1].setVisible(False)  # as a click in the legend does
    assert not any(item.isVisible() for item in [*own, *rates.listDataItems()[-2:]])
    assert baseline.isVisible()


def test_points_are_shown_as_they_come(canvas, widget):
    for learner in (NaiveBayesLearner(), quick(effort=None, rule_cost=0)):
        canvas.source(learner, widget, "Learner")
    canvas.qtbot.waitUntil(lambda: bool(widget.plots.points), timeout=60_000)
    assert widget.cancel_button.isEnabled()
    assert widget.plots.points[0]["Learner"] == "naive bayes"
    widget.cancel_button.click()
    assert_fits_stop()
