"""What the editor holds: a list as a small immutable value, and that value as a setting.

Workflows store the keys of `to_setting`, and the names of the fields of `Condition`.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, NamedTuple

from ... import FRLClassifier
from ..._classifier import list_of
from ..._fitting.given import GivenList, from_the_top
from ..._lists.conditions import (
    Condition,
    Conditions,
    Junction,
    Level,
    Sign,
    Test,
    columns_in,
    describe,
    level_in,
)
from ..._lists.rules import Limits, RuleList, Wording
from ..._lists.score import ListForm, Score, form_of
from ..._lists.wording import actions_by_key

#: The least sum of one of a checklist's levels; or a red flag, which holds whatever the sum is.
Step = float | Conditions


class Entry(NamedTuple):
    """A rule before the else; or, with points and one condition, a checklist's sign."""

    conditions: Conditions
    points: float = 0

    @classmethod
    def of(cls, sign: Sign) -> "Entry":
        return cls((sign.condition,), sign.points)

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(columns_in(self.conditions))

    @property
    def kind(self) -> str:
        return Score.entry if self.points else ListForm.entry

    def __str__(self) -> str:
        text = describe(self.conditions)
        return f"{text}: {self.points:g}" if self.points else text


@dataclass(frozen=True)
class Listing:
    entries: tuple[Entry, ...] = ()
    #: A checklist's rules from the top. Without a sum among them, the levels are to be chosen.
    levels: tuple[Step, ...] | None = None

    @classmethod
    def of(cls, model: FRLClassifier) -> "Listing":
        return cls.from_list(list_of(model))

    @classmethod
    def from_list(cls, rule_list: RuleList) -> "Listing":
        return cls.from_given(GivenList(rule_list.form, rule_list.antecedents))

    @classmethod
    def from_given(cls, given: GivenList) -> "Listing":
        form, rules = given.form, given.rules or ()
        if not form.signs:
            return cls(tuple(map(Entry, rules)))
        return cls(tuple(map(Entry.of, form.signs)), steps_in([*given.flags, *rules]))

    @property
    def given(self) -> GivenList:
        if not self.signs:
            return GivenList(ListForm(), [entry.conditions for entry in self.entries])
        if self.levels == self.flags:
            return GivenList(Score(tuple(self.signs)), None, self.flags or ())
        return GivenList(Score(tuple(self.signs)), rules_at(self.levels))

    @property
    def flags(self) -> tuple[Conditions, ...] | None:
        return tuple(one for one in self.levels or () if isinstance(one, tuple)) or None

    @property
    def signs(self) -> list[Sign]:
        return [Sign(entry.conditions[0], entry.points) for entry in self.entries if entry.points]

    @property
    def columns(self) -> list[str]:
        return sorted(columns_in(self.conditions))

    @property
    def conditions(self) -> list[Condition]:
        return self.given.conditions


def steps_in(rules: Iterable[Conditions]) -> tuple[Step, ...] | None:
    each = ((level_in(rule), rule) for rule in from_the_top(rules))
    return tuple(rule if least is None else least for least, rule in each) or None


def rules_at(steps: Iterable[Step] | None) -> list[Conditions]:
    return [one if isinstance(one, tuple) else (Level(one),) for one in steps or ()]


def rows_of(model: FRLClassifier) -> float:
    return float(sum(rule.positives + rule.negatives for rule in list_of(model).rules))


@dataclass(frozen=True)
class Draft:
    #: The list as it stands, and the one that editing started from.
    now: Listing = field(default_factory=Listing)
    start: Listing = field(default_factory=Listing)
    #: Of the model that it started from.
    target: str = ""
    shrinkage: float = 0
    limits: Limits = field(default_factory=Limits)
    #: An empty list has the form that it started with.
    started_as_score: bool = False
    #: Columns that the search is to do without.
    without: tuple[str, ...] = ()
    #: The search does not join the columns of any of these again, so none returns in disguise.
    deleted: tuple[Entry, ...] = ()
    #: Whether the levels are a person's, and so stay when the signs change.
    keeps_levels: bool = False
    #: How many rows the model that it started from had; 0 if that is not known.
    start_rows: float = 0
    #: The user's words. The actions stand apart, each by the `rule_keys` of its own rule.
    wording: Wording = field(default_factory=Wording)
    actions: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, model: FRLClassifier | None) -> "Draft":
        if model is None:
            return cls()
        listing, found = Listing.of(model), list_of(model)
        draft = cls(
            listing,
            listing,
            model.target,
            found.fit.shrinkage,
            replace(found.fit.limits, follow_up=None),
            found.form != ListForm(),
        )
        keeps_levels = found.fit.method == "edited" and bool(listing.levels)
        return replace(draft, keeps_levels=keeps_levels, start_rows=rows_of(model)).worded_as(found)

    def worded_as(self, rule_list: RuleList) -> "Draft":
        actions = tuple(actions_by_key(rule_list).items())
        return replace(self, wording=replace(rule_list.wording, actions=()), actions=actions)

    @property
    def form(self) -> ListForm:
        return form_of(self.now.signs, self.started_as_score and not self.now.entries)

    @property
    def is_checklist(self) -> bool:
        return isinstance(self.form, Score)

    def with_entries(self, entries: Iterable[Entry]) -> "Draft":
        listing = Listing(tuple(entries))
        if self.keeps_levels and listing.signs:
            return self.showing(replace(listing, levels=self.now.levels))
        signs = Counter(listing.entries)
        alike = (one.levels for one in (self.now, self.start) if Counter(one.entries) == signs)
        return self.showing(
            replace(listing, levels=next(alike, self.now.flags if listing.signs else None))
        )

    def spliced(self, at: int, removed: int, *added: Entry) -> "Draft":
        entries = self.now.entries
        return self.with_entries([*entries[:at], *added, *entries[at + removed :]])

    def showing(self, listing: Listing) -> "Draft":
        """What a person brings back is no longer left out."""
        without = tuple(name for name in self.without if name not in listing.columns)
        present = {entry.conditions for entry in listing.entries}
        deleted = tuple(entry for entry in self.deleted if entry.conditions not in present)
        keeps = self.keeps_levels and listing.levels is not None
        return replace(self, now=listing, without=without, deleted=deleted, keeps_levels=keeps)


def to_setting(draft: Draft) -> dict[str, Any]:
    return {
        "rules": _plain_entries(draft.now.entries),
        "start": _plain_entries(draft.start.entries),
        "target": str(draft.target),
        "shrinkage": draft.shrinkage,
        "limits": _plain_limits(draft),
        "without": list(draft.without),
        "deleted": _plain_entries(draft.deleted),
        "levels": _plain_steps(draft.now.levels),
        "start_levels": _plain_steps(draft.start.levels),
        "keeps_levels": draft.keeps_levels,
        "start_rows": draft.start_rows,
        "wording": asdict(draft.wording),
        "actions": draft.actions,
    }


def from_setting(setting: dict[str, Any]) -> Draft:
    """Older workflows lack some of the keys."""
    limits = setting.get("limits", {})
    return Draft(
        Listing(_entries(setting["rules"]), _steps(setting.get("levels", ()))),
        Listing(_entries(setting["start"]), _steps(setting.get("start_levels", ()))),
        setting["target"],
        setting["shrinkage"],
        _limits(limits),
        limits.get("max_points") is not None,
        tuple(setting["without"]),
        _entries(setting.get("deleted", [])),
        setting.get("keeps_levels", False),
        setting.get("start_rows", 0),
        Wording(**setting.get("wording", {})),
        setting.get("actions", ()),
    )


def _plain_limits(draft: Draft) -> dict[str, Any]:
    """Only a list that started as a score has `max_points`."""
    points = draft.limits.max_points if draft.started_as_score else None
    return asdict(draft.limits) | {
        "directions": dict(draft.limits.directions),
        "max_points": points,
        "follow_up": None,  # the widget has settings of its own for it
    }


def _limits(plain: dict[str, Any]) -> Limits:
    known = {name: value for name, value in plain.items() if value is not None}
    return replace(Limits(**known), directions=tuple(plain.get("directions", {}).items()))


def _plain_entries(entries: Iterable[Entry]) -> list[Any]:
    """A rule is a list of conditions, and a sign is one condition with its points."""
    return [
        {"condition": _plain(conditions[0]), "points": points}
        if points
        else list(map(_plain, conditions))
        for conditions, points in entries
    ]


def _entries(plain: list[Any]) -> tuple[Entry, ...]:
    return tuple(
        Entry((_condition(one["condition"]),), one["points"])
        if isinstance(one, dict)
        else Entry(tuple(map(_condition, one)))
        for one in plain
    )


def _plain_steps(steps: Iterable[Step] | None) -> list[Any]:
    return [list(map(_plain, one)) if isinstance(one, tuple) else one for one in steps or ()]


def _steps(plain: Iterable[Any]) -> tuple[Step, ...] | None:
    return (
        tuple(tuple(map(_condition, one)) if isinstance(one, list) else one for one in plain)
        or None
    )


def _plain(condition: Any) -> dict[str, Any]:
    if isinstance(condition, Junction):
        return {"word": condition.word, "parts": list(map(_plain, condition.parts))}
    defaults = {field.name: field.default for field in fields(Condition)}
    return {
        name: list(value) if name == "values" else value
        for name, value in asdict(condition).items()
        if value != defaults[name]
    }


def _condition(plain: dict[str, Any]) -> Test:
    if "word" in plain:
        return Junction(plain["word"], tuple(map(_condition, plain["parts"])))
    return replace(Condition(**plain), values=tuple(plain.get("values", ())))
