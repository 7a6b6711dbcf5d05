"""Rules and signs that people give: read them against a table, and count them on it."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table, TimeVariable, Variable

from .._exports.sentences import irregularities
from .._lists.columns import ColumnReader, keeps_its_name, values_of, with_columns
from .._lists.conditions import (
    Condition,
    Conditions,
    Level,
    Sign,
    Test,
    as_points,
    columns_in,
    joined,
    level_in,
    on_columns,
)
from .._lists.outcomes import FollowUp
from .._lists.rules import Fit, Limits, Rule, RuleList, rule_text
from .._lists.score import MOST_POINTS, ListForm, form_of
from .._lists.spelling import aligned
from .._messages.notices import Notice, notice
from .._parsing.rules import RuleParser, check_size, checked_sign
from .._rows.training import TrainingSet
from .counting import count_list
from .objective import with_objective

Given = str | Iterable[str | Rule]
GivenSigns = str | Mapping[str, float] | Iterable[str | Sign]


class GivenList(NamedTuple):
    """A list that is not counted yet."""

    form: ListForm
    #: The conditions of each rule before the else. For a score, None chooses the best levels.
    rules: Sequence[Conditions] | None
    #: Red flags, to stand above levels that are still to be chosen.
    flags: Sequence[Conditions] = ()

    @property
    def conditions(self) -> list[Condition]:
        return self.form.conditions_with([*self.flags, *(self.rules or ())])


class Reading(NamedTuple):
    given: GivenList
    notices: tuple[Notice, ...]
    #: How to compute the columns that a preprocessor had made for a model's rules.
    derived: Domain


def read_given(rules: Given, domain: Domain, signs: Sequence[Sign] = ()) -> Reading:
    """A list or a checklist. Levels such as `points >= 4` may be on `signs` that are known."""
    items = [rules] if isinstance(rules, str | Rule) else rules
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"Rules must be text, or a model's rules; got {type(rules).__name__}.")
    parser, found, characters = RuleParser(domain, signs), list[Conditions](), 0
    derived: dict[str, Variable] = {}
    for count, item in enumerate(items):
        check_size(rules=count - len(parser.signs))
        if isinstance(item, Rule):
            found.append(item.conditions)
            parser.signs = parser.signs or list(item.signs)
            derived |= {var.name: var for var in item.derived}
        elif isinstance(item, str):
            characters += len(item)
            check_size(characters=characters)
            found += parser.rules(item)
        else:
            raise ValueError(f"A rule must be text, or one of a model's rules; got {item!r}.")
    if () in found[:-1]:
        raise ValueError("The else must come last: no row would reach the rules after it.")
    antecedents = list(filter(None, found))
    check_size(rules=len(antecedents))
    if parser.signs and "points" in columns_in(test for rule in antecedents for test in rule):
        raise ValueError(
            "In a checklist, 'points' is the sum of the signs, as in points >= 4. Put the signs "
            "first, and rename a column of that name."
        )
    given = GivenList(form_of(parser.signs), antecedents if found else None)
    return Reading(given, tuple(parser.notices), Domain(list(derived.values())))


def read_rules(rules: Given, domain: Domain) -> list[Conditions]:
    """Plain rules, on the columns just as the domain has them."""
    given, _, derived = read_given(rules, domain)
    if given.form.signs:
        raise ValueError("These are a checklist's signs, where rules on columns are needed.")
    check_not_raw(derived.attributes, domain)
    return list(given.rules or ())


def check_not_raw(derived: Iterable[Variable], domain: Domain) -> None:
    for variable in filter(keeps_its_name, derived):
        if variable.name in domain and not keeps_its_name(domain[variable.name]):
            raise ValueError(
                f"A rule is on '{variable.name}' as a preprocessor changed it, but here it "
                "is raw. Use the same preprocessor, or give the rule as text."
            )


def fitted_to(data: Table, conditions: Iterable[Test], trained: Domain | None = None) -> Table:
    """The table, with the columns that the conditions need as features of the right type."""
    by_column: dict[str, list[Condition]] = {}
    for condition in on_columns(conditions):
        by_column.setdefault(condition.variable, []).append(condition)
    known = {} if trained is None else {var.name: var for var in trained.attributes}
    wanted = [_column_for(own, data.domain) for own in by_column.values()]
    alike = {
        var.name
        for var in wanted
        if var.name in known and known[var.name].is_discrete == var.is_discrete
    }
    return with_columns(data, [known[var.name] if var.name in alike else var for var in wanted])


def _column_for(conditions: Sequence[Condition], domain: Domain) -> Variable:
    name, kind = conditions[0].variable, conditions[0].kind
    if kind == "category":
        named = {value for one in conditions for value in one.named_values}
        own = values_of(domain[name]) if name in domain else ()
        # One of the data's values may be another spelling of a named one only if that is lacking.
        lacking = tuple(sorted(named - set(own)))
        return DiscreteVariable(name, sorted({*named, *aligned(own, lacking)}))
    if kind == "number":
        return ContinuousVariable(name)
    return TimeVariable(name, have_date=kind != "time", have_time=True)


def read_signs(signs: GivenSigns, domain: Domain) -> tuple[Sign, ...]:
    """Where the text names no points, a sign has 0."""
    items = signs.splitlines() if isinstance(signs, str) else signs
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"Signs must be like {{'age >= 75': 2}}; got {type(signs).__name__}.")
    found: dict[Test, float] = {}
    for count, item in enumerate(items):
        check_size(rules=count)
        if isinstance(item, str) and not item.strip():
            continue
        condition, points = _sign(item, domain)
        if isinstance(signs, Mapping):
            points = signs[cast(str, item)]
        if points is not None or isinstance(signs, Mapping):
            points = checked_sign(condition, points).points
            if found.get(condition) == -points:
                raise ValueError(f"The points of '{condition}' cancel out.")
        found[condition] = as_points(found.get(condition, 0) + (points or 0))
    if (total := sum(abs(points) or 1 for points in found.values())) > MOST_POINTS:
        raise ValueError(
            f"The signs have {total:,} points in all, and the limit is {MOST_POINTS:,}."
        )
    return tuple(Sign(*pair) for pair in found.items())


def _sign(item: object, domain: Domain) -> tuple[Test, float | None]:
    if isinstance(item, Sign):
        return item.condition, item.points
    if not isinstance(item, str):
        raise ValueError(f"A sign must be text, or one of a model's signs; got {item!r}.")
    (form, rules, _), notices, _ = read_given(item, domain)
    if notices:
        raise ValueError(f"A sign's points follow a colon, as in 'age >= 75: 2'; got '{item}'.")
    if len(form.signs) == 1 and not rules:
        return form.signs[0].condition, form.signs[0].points
    if form.signs or not rules or len(rules) > 1:
        raise ValueError(f"Give one sign at a time, such as 'age >= 75'; got '{item}'.")
    return joined("and", rules[0]), None


def derived_for(signs: GivenSigns) -> Domain:
    """How to compute the columns that a preprocessor had made for a model's signs."""
    found = {var.name: var for one in signs if isinstance(one, Sign) for var in one.derived}
    return Domain(list(found.values()))


def read_levels(
    rules: Given, domain: Domain, signs: tuple[Sign, ...]
) -> tuple[list[Conditions], tuple[Notice, ...]]:
    """A score's rules from the top, and notices. A model's may be on other signs."""
    items = [rules] if isinstance(rules, str) else rules
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"rules must be like ['points >= 4'], or None; got {rules!r}.")
    texts = (rule_text(item) if isinstance(item, Rule) else item for item in items)
    given, notices, _ = read_given(texts, domain, signs)
    if given.form.signs != signs:
        raise ValueError("rules must be like ['points >= 4'], and hold no further signs.")
    return from_the_top(given.rules or ()), notices


def from_the_top(rules: Iterable[Conditions]) -> list[Conditions]:
    """A score's levels in falling order, each once. Red flags stay where they are."""
    distinct = list(dict.fromkeys(rules))
    levels = sorted(one for one in map(level_in, distinct) if one is not None)
    return [rule if level_in(rule) is None else (Level(levels.pop()),) for rule in distinct]


def training_set_for(
    data: Table, given: GivenList, trained: Domain | None, target: str | None, limits: Limits
) -> TrainingSet:
    """`trained` tells how to derive the columns that the list's first model derived.

    Other data may lack the column of groups, and a person may write a rule on it.
    """
    groups, follow_up, used = limits.groups, limits.follow_up, columns_in(given.conditions)
    check_apart(follow_up, used)
    table = fitted_to(data, given.conditions, trained)
    is_usable = groups and groups in table.domain and groups not in used
    return TrainingSet(table, target, groups if is_usable else None, follow_up)


def check_apart(follow_up: FollowUp | None, used: Container[str]) -> None:
    if follow_up and follow_up.column in used:
        raise ValueError(
            f"No rule may use '{follow_up.column}': it is the follow-up, which is only known "
            "afterwards."
        )


def count_given(training: TrainingSet, given: GivenList, weight: float | str, fit: Fit) -> RuleList:
    form, rules, flags = given
    if rules is None and form.signs:
        cuts = _best_cuts(training, given, weight, fit)
        rules = [*flags, *((Level(cut),) for cut in cuts)]
        if not rules:
            fit = replace(fit, why_empty=notice("no_levels"))
    found = count_list(training, form, rules or (), weight, fit)
    unmatched = ColumnReader(training.data).absent_values(found.conditions)
    notices = (*fit.notices, *training.notices(), *unmatched, *irregularities(found))
    return with_objective(found.with_fit(notices=notices))


def _best_cuts(
    training: TrainingSet, given: GivenList, weight: float | str, fit: Fit
) -> list[float]:
    from ..core.checklist.levels import Steps, best_levels  # Numba loads at the first search
    from .ranking import plain_ranking

    reader = ColumnReader(training.data, signs=given.form.signs)
    training = training.weighed(reader.total[training.rows])
    is_left = reader.first_satisfied([*given.flags, ()])[training.rows] == len(given.flags)
    sums, places = np.unique(reader.total[training.rows], return_inverse=True)
    counts = np.zeros((1, 2, len(sums), 2), np.int64)
    np.add.at(counts[0, 0], (places, 1 - training.positive), training.weights * is_left)
    ranking = plain_ranking(training, weight)
    (cuts,) = best_levels(
        ranking, Steps(fit.limits.max_rules, fit.shrinkage / training.row_weight, 0), counts
    ).cuts
    return list(map(as_points, sums[cuts[cuts > 0]].tolist()))
