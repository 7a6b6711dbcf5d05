"""What the learner of a list was told, which the editor's searches are told too."""

from collections.abc import Sequence
from typing import NamedTuple

from Orange.data import Domain

from ... import FRLClassifier, RiskListLearner
from ..._checklist import MOST_LEARNED_POINTS
from ..._classifier import learner_of, list_of
from ..._fitting.checklist_settings import DEFAULT_POINTS
from ..._lists.conditions import Condition
from ..._preparation.directions import follows

USUAL = RiskListLearner()


class Limits(NamedTuple):
    max_rules: int = USUAL.max_rules
    max_conditions: int = USUAL.max_conditions
    min_captured: int | None = None
    groups: str | None = None
    directions: tuple[tuple[str, str], ...] = ()
    #: Only a checklist has it.
    max_points: int | None = None

    @classmethod
    def of(cls, model: FRLClassifier) -> "Limits":
        """A model from a file has no learner, and those of the papers need have no limits."""
        found, learner = list_of(model), learner_of(model)
        told = {} if learner is None else learner.params
        most_rules = told.get("max_rules")
        points = max(DEFAULT_POINTS, sum(sign.points for sign in found.signs))
        is_checklist = found.signs or found.method == "checklist"
        return cls(
            max(USUAL.max_rules, len(found.rules) - 1) if most_rules is None else int(most_rules),
            int(told.get("max_conditions", USUAL.max_conditions)),
            # The papers' learners start at 1, which is no choice of anyone's.
            int(told["min_captured"]) if (told.get("min_captured") or 0) > 1 else None,
            found.groups,
            found.directions,
            int(told.get("max_points", points)) if is_checklist else None,
        )

    @property
    def points_to_learn(self) -> int:
        return min(self.max_points or DEFAULT_POINTS, MOST_LEARNED_POINTS)

    def broken(self, conditions: Sequence[Condition], domain: Domain) -> list[str]:
        """The columns whose directions the conditions go against."""
        directions = dict(self.directions)
        return sorted({one.variable for one in conditions if not follows(one, directions, domain)})

    def within(self, conditions: Sequence[Condition], domain: Domain) -> "Limits":
        """Without what a person's conditions overrule, or the data lacks."""
        features = {var.name for var in domain.attributes} - set(self.broken(conditions, domain))
        is_free = all(one.variable != self.groups for one in conditions)
        return self._replace(
            groups=self.groups if is_free and self.groups and self.groups in domain else None,
            directions=tuple(pair for pair in self.directions if pair[0] in features),
        )
