"""The editor's inputs: what its rules are counted on, and what the search is asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from Orange.data import Domain, Table

from ... import FRLClassifier, RiskListLearner
from ..._classifier import edited_model, list_of
from ..._fitting.given_rules import fitted_to
from ..._lists.conditions import describe
from ..._lists.figures import score, trained
from ..._lists.rules import Rule
from ..._messages.phrases import count_text, percent, quoted
from .edits import Conditions, Edits

USUAL_RULES = RiskListLearner().max_rules
ALTERNATIVES = 6


class Proposal(NamedTuple):
    text: str
    edits: Edits


@dataclass(frozen=True)
class Workbench:
    data: Table
    target: str | None
    weight: float | str
    #: Of the connected model, which may have derived some of its columns.
    trained: Domain | None

    def table(self, edits: Edits) -> Table:
        """The data as the rules read it, without the columns that were dropped."""
        table = fitted_to(self.data, (one for rule in edits.rules for one in rule), self.trained)
        if not edits.without:
            return table
        features = [var for var in table.domain.attributes if var.name not in edits.without]
        return table.transform(Domain(features, table.domain.class_vars))

    def model(self, rules: Sequence[Conditions], shrinkage: float) -> FRLClassifier:
        return edited_model(rules, self.data, self.target, self.weight, shrinkage, self.trained)

    def suggestions(
        self, edits: Edits, position: int, in_place: bool, report: Callable
    ) -> list[Proposal]:
        model = self.model(edits.rules, edits.shrinkage)
        proposals = []
        for found in model.suggestions(
            self.table(edits), position, replace=in_place, progress_callback=report
        ):
            rule = found.rules[position]
            counts = (
                f"{count_text(rule.positives)} of {count_text(rule.positives + rule.negatives)}"
            )
            figures = f"{percent(rule.probability)} ({counts}), {_auc(found)}"
            text = f"{describe(rule.conditions)}: {figures}"
            proposals.append(Proposal(text, edits.spliced(position, in_place, rule.conditions)))
        return proposals

    def completed(self, edits: Edits, most_rules: int, report: Callable) -> list[Proposal]:
        """The rules as they are, and others learned around them."""
        kept = [Rule(conditions, 0, 0, 0, 0, ()) for conditions in dict.fromkeys(edits.rules)]
        found = self._learner(keep=kept, max_rules=most_rules)(self.table(edits), report)
        return [Proposal("", edits.with_rules(list_of(found).antecedents_used))]

    def alternatives(self, edits: Edits, report: Callable) -> list[Proposal]:
        learner = self._learner(max_rules=max(len(edits.rules), len(edits.start)) or USUAL_RULES)
        proposals = []
        for found in learner.alternatives(self.table(edits), ALTERNATIVES, report):
            other = edits.with_rules(list_of(found).antecedents_used)
            lost, gained = (
                sorted(set(a.columns) - set(b.columns)) for a, b in ((edits, other), (other, edits))
            )
            changes = [
                f"{word} {quoted(names)}"
                for word, names in (("without", lost), ("with", gained))
                if names
            ]
            if other.rules and other != edits:
                proposals.append(
                    Proposal(f"{_auc(found)}, {'; '.join(changes) or 'the same columns'}", other)
                )
        return proposals

    def _learner(self, **settings: Any) -> RiskListLearner:
        return RiskListLearner(target=self.target, weight=self.weight, **settings)  # type: ignore[arg-type]


def _auc(model: FRLClassifier) -> str:
    return f"AUC {score(list_of(model), trained(list_of(model))).auc:.3f}"
