"""What the FRL and Soft FRL widgets share."""

from typing import Any

from AnyQt.QtWidgets import QWidget
from Orange.base import Learner
from Orange.widgets import gui
from Orange.widgets.settings import Setting
from Orange.widgets.utils.owlearnerwidget import OWBaseLearner
from Orange.widgets.widget import Input, Msg

from ... import FRLLearner
from ..._classifier import list_of
from ..._formats.sentences import caution, certificate
from ..._list_learner import COMPILING
from .._controls.form import Form, plain_label
from .._controls.labels import LABELS, in_widget_words
from .._host.signals import AntecedentMiner
from .cost_learner import CostLearnerWidget

SEARCHES = {"branch-and-bound": "Branch and bound", "monte-carlo": "Monte-Carlo"}
DEFAULTS = FRLLearner().params


class ListLearnerWidget(CostLearnerWidget, openclass=True):  # type: ignore[call-arg]
    rule_cost: float = Setting(DEFAULTS["rule_cost"])
    limit_rules: bool = Setting(False)
    max_rules: int = Setting(5)
    min_captured: int = Setting(DEFAULTS["min_captured"])
    extra_rules: int = Setting(DEFAULTS["extra_rules"])
    search: str = Setting(DEFAULTS["search"])
    limit_effort: bool = Setting(True)
    effort: float = Setting(DEFAULTS["effort"])
    limit_time: bool = Setting(False)
    time_limit: float = Setting(10.0)
    iterations: int = Setting(DEFAULTS["iterations"])
    stop_probability: float = Setting(DEFAULTS["stop_probability"])
    curiosity: float = Setting(DEFAULTS["curiosity"])
    random_state: int = Setting(DEFAULTS["random_state"])

    class Inputs(OWBaseLearner.Inputs):
        miner = Input("Miner", AntecedentMiner)

    class Warning(CostLearnerWidget.Warning):
        weak_list = Msg("{}")

    class Information(CostLearnerWidget.Information):
        compiling = Msg("Compiling, for the first fit only. This takes some seconds.")

    def __init__(self) -> None:
        self.miner: AntecedentMiner | None = None
        super().__init__()
        self.show_model()

    def add_main_layout(self) -> None:
        columns = gui.hBox(self.controlArea)
        left, right = gui.vBox(columns), gui.vBox(columns)
        self.add_cost_form(left)
        self.add_length_form(Form(left, self, "How short", self.settings_changed))
        self._add_search_forms(right)
        for column in (left, right):
            gui.rubber(column)
        self.result_label = plain_label()
        self.result_label.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        gui.vBox(self.controlArea, "Result").layout().addWidget(self.result_label)

    def add_length_form(self, form: Form) -> None:
        form.number(
            "rule_cost",
            (0, 1, 0.001),
            "A rule must save this much weighted error per row to stay: at 0.01, one false alarm "
            "in a hundred rows. More gives a shorter list.",
            decimals=6,
        )
        tip = "Allow no more rules than this before the else, extra ones included."
        form.number("max_rules", (0, 1000, 1), tip, switch="limit_rules")
        tip = "Each rule before the else must capture at least this many training rows."
        form.number("min_captured", (1, 10_000_000, 1), tip)
        form.number(
            "extra_rules",
            (0, 100, 1),
            "Add up to this many rules below the threshold. They grade the low-risk rows, which "
            "raises the AUC, and change no decision.",
        )

    def _add_search_forms(self, parent: QWidget) -> None:
        form = Form(parent, self, "Search", self.settings_changed)
        form.choice(
            "search",
            SEARCHES,
            "Branch and bound finds better lists and can prove one best. Monte-Carlo is the random "
            "search of Chen and Rudin.",
            "Method",
        )
        form.number(
            "effort",
            (0.001, 100_000, 0.1),
            "How much work branch and bound may do; 1 is about a second. Unchecked, it runs until "
            "it has a proof or fills its memory, which can take minutes.",
            "Effort",
            decimals=3,
            switch="limit_effort",
        )
        tip = (
            "Stop after this long with the best list so far. Results can then differ between runs."
        )
        form.number(
            "time_limit", (0.1, 86400, 1), tip, decimals=1, suffix=" s", switch="limit_time"
        )
        form = Form(parent, self, "Monte-Carlo", self.settings_changed)
        self._monte_carlo_box = form.box
        form.number("iterations", (1, 10**8, 1000), "How many random lists to build.", "Iterations")
        tip = "The chance, at each position, that a random list ends there."
        form.number("stop_probability", (0, 1, 0.01), tip, "Stop probability", decimals=3)
        tip = "Near 1, pure rules are drawn more often; near 0, rules that capture many positives."
        form.number("curiosity", (0, 1, 0.05), tip, "Curiosity", decimals=2)
        form.number("random_state", (0, 2**31 - 1, 1), "The same seed gives the same list.", "Seed")

    def update_controls(self) -> None:
        super().update_controls()
        is_random = self.search == "monte-carlo"
        self._monte_carlo_box.setEnabled(is_random)
        self.controls.limit_effort.setEnabled(not is_random)
        self.controls.effort.setEnabled(self.limit_effort and not is_random)

    @Inputs.miner
    def set_miner(self, miner: AntecedentMiner | None) -> None:
        self.miner = miner
        self.learner = self.model = None

    def learner_arguments(self) -> dict[str, Any]:
        return {
            "rule_cost": self.rule_cost,
            "max_rules": self.max_rules if self.limit_rules else None,
            "min_captured": self.min_captured,
            "extra_rules": self.extra_rules,
            "search": self.search,
            "effort": self.effort if self.limit_effort else None,
            "time_limit": self.time_limit if self.limit_time else None,
            "iterations": self.iterations,
            "stop_probability": self.stop_probability,
            "curiosity": self.curiosity,
            "random_state": self.random_state,
            "miner": self.miner,
        }

    def create_learner(self) -> Learner:
        return self.LEARNER(
            preprocessors=self.preprocessors, **self.cost_arguments(), **self.learner_arguments()
        )

    def get_learner_parameters(self) -> list[tuple[str, object]]:
        arguments = self.learner_arguments()
        is_random = self.search == "monte-carlo"
        unused = (
            ["effort"]
            if is_random
            else ["iterations", "stop_probability", "curiosity", "random_state"]
        )
        return [
            (LABELS.get(name, name.replace("_", " ").capitalize()), value)
            for name, value in arguments.items()
            if name not in unused
        ]

    def setStatusMessage(self, text: str) -> None:
        super().setStatusMessage(text)
        self.Information.compiling(shown=text == COMPILING)
        if text:
            self.result_label.setText(text)

    def show_model(self) -> None:
        super().show_model()
        if self.model is None:
            self.Warning.weak_list.clear()
            waiting = self.data is None and not self.Error.active
            self.result_label.setText(
                "Connect data to learn a list." if waiting else "No list yet."
            )
            return
        rule_list, count = list_of(self.model), len(self.model.rules) - 1
        verdict = "proven best" if self.model.optimal else "not proven best"
        self.Warning.weak_list(in_widget_words(caution(rule_list)), shown=bool(caution(rule_list)))
        self.result_label.setText(
            f"{count} rule{'s' * (count != 1)}, {verdict}. {certificate(rule_list)}"
        )
