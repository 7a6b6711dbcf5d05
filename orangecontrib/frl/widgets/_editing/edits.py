"""What the editor holds: rules as small immutable values, which any table can recount."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from ... import FRLClassifier
from ..._classifier import list_of
from ..._lists.conditions import Condition

Conditions = tuple[Condition, ...]


@dataclass(frozen=True)
class Edits:
    #: The rules before the else, and those that editing started from.
    rules: tuple[Conditions, ...] = ()
    start: tuple[Conditions, ...] = ()
    #: Of the model that it started from.
    target: str = ""
    shrinkage: float = 0
    #: Columns that the search is to do without.
    without: tuple[str, ...] = ()

    @classmethod
    def of(cls, model: FRLClassifier | None) -> "Edits":
        if model is None:
            return cls()
        rules = tuple(list_of(model).antecedents_used)
        return cls(rules, rules, model.target, list_of(model).shrinkage)

    @property
    def columns(self) -> list[str]:
        return sorted({condition.variable for rule in self.rules for condition in rule})

    def with_rules(self, rules: Sequence[Conditions]) -> "Edits":
        changed = replace(self, rules=tuple(rules))
        return replace(
            changed, without=tuple(one for one in self.without if one not in changed.columns)
        )

    def spliced(self, at: int, removed: int, *added: Conditions) -> "Edits":
        return self.with_rules([*self.rules[:at], *added, *self.rules[at + removed :]])

    def moved(self, source: int, target: int) -> "Edits":
        return self.spliced(source, 1).spliced(target, 0, self.rules[source])

    def dropping(self, column: str) -> "Edits":
        """Without the column, and every rule that uses it."""
        kept = [rule for rule in self.rules if all(one.variable != column for one in rule)]
        return replace(self, rules=tuple(kept), without=(*self.without, column))

    def to_setting(self) -> dict[str, Any]:
        """Workflows store these names, and those of `Condition`'s fields."""
        rules = {
            key: [list(map(_plain, rule)) for rule in getattr(self, key)]
            for key in ("rules", "start")
        }
        return rules | {
            "target": str(self.target),
            "shrinkage": self.shrinkage,
            "without": list(self.without),
        }

    @classmethod
    def from_setting(cls, setting: dict[str, Any]) -> "Edits":
        rules, start = (
            tuple(tuple(map(_condition, rule)) for rule in setting[key])
            for key in ("rules", "start")
        )
        return cls(rules, start, setting["target"], setting["shrinkage"], tuple(setting["without"]))


def _plain(condition: Condition) -> dict[str, Any]:
    defaults = {field.name: field.default for field in fields(Condition)}
    return {
        name: list(value) if name == "values" else value
        for name, value in asdict(condition).items()
        if value != defaults[name]
    }


def _condition(plain: dict[str, Any]) -> Condition:
    return replace(Condition(**plain), values=tuple(plain.get("values", ())))
