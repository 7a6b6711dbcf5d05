"""A draft as plain values. Workflows store these names, and those of `Condition`'s fields."""

from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from typing import Any

from ..._lists.conditions import Condition
from .draft import Draft, Entry, Listing
from .limits import Limits


def to_setting(draft: Draft) -> dict[str, Any]:
    return {
        "rules": _plain_entries(draft.now.entries),
        "start": _plain_entries(draft.start.entries),
        "target": str(draft.target),
        "shrinkage": draft.shrinkage,
        "limits": draft.limits._asdict() | {"directions": dict(draft.limits.directions)},
        "without": list(draft.without),
        "deleted": _plain_entries(draft.deleted),
        "levels": list(draft.now.levels or ()),
        "start_levels": list(draft.start.levels or ()),
        "keeps_levels": draft.keeps_levels,
        "start_rows": draft.start_rows,
    }


def from_setting(setting: dict[str, Any]) -> Draft:
    """Older workflows lack some of the keys."""
    limits = setting.get("limits", {})
    return Draft(
        Listing(_entries(setting["rules"]), tuple(setting.get("levels", ())) or None),
        Listing(_entries(setting["start"]), tuple(setting.get("start_levels", ())) or None),
        setting["target"],
        setting["shrinkage"],
        Limits(**limits | {"directions": tuple(limits.get("directions", {}).items())}),
        tuple(setting["without"]),
        _entries(setting.get("deleted", [])),
        setting.get("keeps_levels", False),
        setting.get("start_rows", 0),
    )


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


def _plain(condition: Condition) -> dict[str, Any]:
    defaults = {field.name: field.default for field in fields(Condition)}
    return {
        name: list(value) if name == "values" else value
        for name, value in asdict(condition).items()
        if value != defaults[name]
    }


def _condition(plain: dict[str, Any]) -> Condition:
    return replace(Condition(**plain), values=tuple(plain.get("values", ())))
