"""What the FRL and Soft FRL widgets share."""

from typing import Any

from AnyQt.QtWidgets import QWidget
from Orange.widgets import gui
from Orange.widgets.settings import Setting

from ... import FRLLearner
from .._controls.form import Fold, Form
from .list_learner import MinedLearnerWidget

SEARCHES = {
    "branch-and-bound": "Thorough (branch and bound)",
    "monte-carlo": "Random (Monte-Carlo)",
}
#: The arguments that only one search has.
OWN = {
    "branch-and-bound": ["effort"],
    "monte-carlo": ["iterations", "stop_probability", "curiosity", "random_state"],
}
DEFAULTS = FRLLearner().params


class FRLLearnerWidget(MinedLearnerWidget, openclass=True):  # type: ignore[call-arg]
    settings_version = 2

    #: Only in workflows, so that a new widget starts on it whatever an earlier one was set to.
    auto_rule_cost: bool = Setting(True, schema_only=True)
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

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int) -> None:
        if version < 2:
            settings.setdefault("auto_rule_cost", False)

    def add_forms(self) -> None:
        self.add_cost_form(self.controlArea)
        tip = "Allow no more rules than this before the else, extra ones included."
        form = Form(self.controlArea, self, "Size", self.settings_changed)
        form.number("max_rules", (0, 1000, 1), tip, switch="limit_rules")
        changed = (
            self.search != DEFAULTS["search"],
            self.min_captured > 1,
            self.extra_rules,
            self.limit_time,
        )
        self.more = Fold(self.controlArea, any(changed) or not self.auto_rule_cost)
        columns = gui.hBox(self.more)
        left, right = gui.vBox(columns), gui.vBox(columns)
        self._length_form = Form(left, self, "Rules", self.settings_changed)
        self.add_length_form(self._length_form)
        self._add_search_form(right)
        for column in (left, right):
            gui.rubber(column)

    def add_length_form(self, form: Form) -> None:
        tip = "Each rule before the else must capture at least this many training rows."
        form.number("min_captured", (1, 10_000_000, 1), tip)
        tip = "A rule must then save about three of the dearer mistakes to stay."
        form.check("auto_rule_cost", tip, "Choose the cost of a rule for me")
        form.number(
            "rule_cost",
            (0, 1, 0.001),
            "A rule must save this much weighted error per row to stay: at 0.01, one false alarm "
            "in a hundred rows. More gives a shorter list.",
            decimals=6,
        )
        form.number(
            "extra_rules",
            (0, 100, 1),
            "Add up to this many rules below the threshold. They grade the low-risk rows, which "
            "raises the AUC, and change no decision.",
        )

    def _add_search_form(self, parent: QWidget) -> None:
        form = self._search_form = Form(parent, self, "Search", self.settings_changed)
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
            "The effort. It is counted in work and not by the clock, so the list is the same on "
            "any computer. Unchecked, the search runs until it has a proof or fills its memory, "
            "which can take minutes.",
            decimals=3,
            suffix=" s",
            switch="limit_effort",
        )
        form.number(
            "iterations", (1, 10**8, 1000), "How many random lists to build.", "Lists to try"
        )
        tip = "The chance, at each position, that a random list ends there."
        form.number("stop_probability", (0, 1, 0.01), tip, decimals=3)
        tip = (
            "The paper's curiosity, λ. Near 1, pure rules are drawn more often; near 0, rules that "
            "capture many positives."
        )
        form.number("curiosity", (0, 1, 0.05), tip, decimals=2)
        form.seed()
        form.time_limit()

    def update_controls(self) -> None:
        super().update_controls()
        self._length_form.show_row(self.controls.rule_cost, not self.auto_rule_cost)
        for search, names in OWN.items():
            for name in names:
                self._search_form.show_row(getattr(self.controls, name), search == self.search)

    def learner_arguments(self) -> dict[str, Any]:
        return {
            "rule_cost": "auto" if self.auto_rule_cost else self.rule_cost,
            "max_rules": self.max_rules if self.limit_rules else None,
            "min_captured": self.min_captured,
            "extra_rules": self.extra_rules,
            "search": self.search,
            "effort": self.effort if self.limit_effort else None,
            "time_limit": self.time_limit if self.limit_time else None,
            **{name: getattr(self, name) for name in OWN["monte-carlo"]},
        }

    def reported_arguments(self) -> dict[str, Any]:
        unused = {name for search, names in OWN.items() if search != self.search for name in names}
        return {
            name: value for name, value in self.learner_arguments().items() if name not in unused
        }
