"""Apply a list to a table, and notice where the table is not what the list expects."""

import math
from collections.abc import Iterable

import numpy as np
from Orange.data import Domain, Table

from .._messages.phrases import quoted
from .columns import ColumnReader, keeps_its_name
from .rules import Profile, RuleList

#: Three standard errors, squared.
UNLIKELY = 9


def apply_list(rule_list: RuleList, trained: Domain, data: Table) -> tuple[np.ndarray, list[str]]:
    """For each row the rule that captures it, and notices of what may be amiss."""
    reader = ColumnReader(data, trained)
    index = reader.first_satisfied([rule.conditions for rule in rule_list.rules])
    return index, reader.unmatched_values(rule_list.conditions) + _changed_twice(
        rule_list, reader, data
    )


def profiles_of(data: Table, names: Iterable[str]) -> tuple[Profile, ...]:
    """Of the numeric columns that were changed but kept their name, as by Normalize."""
    changed = [
        data.domain[name] for name in sorted(set(names)) if keeps_its_name(data.domain[name])
    ]
    profiles = (_profile(var.name, data.get_column(var)) for var in changed if var.is_continuous)
    return tuple(profile for profile in profiles if profile.spread > 0)


def _profile(name: str, cells: np.ndarray) -> Profile:
    known = np.sort(cells[np.isfinite(cells)])
    return Profile(name, *((float(known.mean()), float(known.std())) if len(known) else (0, 0)))


def _changed_twice(rule_list: RuleList, reader: ColumnReader, data: Table) -> list[str]:
    """A file does not say that it was normalized; only its values can tell."""

    def distance(cells: np.ndarray, trained: Profile) -> float:
        seen = _profile(trained.name, cells)
        spread = math.log(seen.spread / trained.spread) if len(cells) > 4 and seen.spread else 0
        return len(cells) * (((seen.mean - trained.mean) / trained.spread) ** 2 + 2 * spread**2)

    names = []
    for profile in rule_list.profiles:
        if profile.name in data.domain and data.domain[profile.name].is_continuous:
            given = np.asarray(data.get_column(profile.name), float)
            known = np.isfinite(given)
            changed = distance(reader.column(profile.name).cells[known], profile)
            if changed > max(UNLIKELY, 4 * distance(given[known], profile)):
                names.append(profile.name)
    return [
        f"In this data, {quoted(names)} seems to be normalized or otherwise changed already, and "
        "the model changes it again. Predict the raw data instead."
    ] * bool(names)
