"""Give a list the user's own words, carry them over an edit, and show the list in them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from Orange.data import Domain

from .._messages.notices import notice
from .columns import column_name
from .conditions import Condition, Junction, Level, Sign, Test, columns_in
from .rules import RuleList, Wording

LONGEST_TEXT = 2000


def reworded(rule_list: RuleList, domain: Domain, **given: object) -> RuleList:
    """`given` has the arguments of `with_wording`. None leaves a part as it is."""
    changes: dict[str, Any] = {}
    for name, value in given.items():
        if value is None:
            continue
        if name == "labels":
            changes[name] = _labels(value, rule_list, domain)
        elif name == "actions":
            changes[name] = _actions(value, len(rule_list.rules))
        else:
            changes[name] = one_line(name, value)
    return replace(rule_list, wording=replace(rule_list.wording, **changes))


def one_line(name: str, text: object) -> str:
    if not isinstance(text, str) or len(text) > LONGEST_TEXT:
        raise ValueError(
            f"{name} must be a text of at most {LONGEST_TEXT:,} characters; got {text!r:.60}."
        )
    return " ".join(text.split())


def _labels(given: object, rule_list: RuleList, domain: Domain) -> tuple[tuple[str, str], ...]:
    if not isinstance(given, Mapping):
        raise ValueError(f"labels must be like {{'bili': 'Bilirubin (mg/dl)'}}; got {given!r}.")
    times = rule_list.follow_up and rule_list.follow_up.column
    new = {
        name if name == times else column_name("labels", name, domain): one_line("A label", text)
        for name, text in given.items()
    }
    labels = {name: text for name, text in (dict(rule_list.wording.labels) | new).items() if text}
    names = [labels.get(name, name) for name in {*labels, *columns_in(rule_list.conditions)}]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(
            f"Two columns would both be called '{twice[0]}'. Give them different labels."
        )
    return tuple(sorted(labels.items()))


def _actions(given: object, rules: int) -> tuple[str, ...]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise ValueError(f"actions must be a list with a text for each rule; got {given!r}.")
    texts = tuple(one_line("An action", "" if one is None else one) for one in given)
    if len(texts) not in (0, rules):
        raise ValueError(
            f"actions has {len(texts)} texts, and the list has {rules} rules with its else."
        )
    return texts if any(texts) else ()


def actions_by_key(rule_list: RuleList) -> dict[str, str]:
    return {
        key: text
        for key, text in zip(
            rule_list.form.rule_keys(rule_list.antecedents), rule_list.wording.actions, strict=False
        )
        if text
    }


def carried_over(rule_list: RuleList, wording: Wording, actions: Mapping[str, str]) -> RuleList:
    """With the words of the list that it was made from. An action stays only with its own rule."""
    keys = rule_list.form.rule_keys(rule_list.antecedents)
    own = _actions([actions.get(key) for key in keys], len(keys))
    found = replace(rule_list, wording=replace(wording, actions=own))
    if lost := tuple(dict.fromkeys(text for key, text in actions.items() if key not in keys)):
        return found.with_fit(notices=(*found.fit.notices, notice("actions_lost", actions=lost)))
    return found


class _Labelled(NamedTuple):
    wording: Wording

    def condition(self, condition: Condition) -> Test:
        return replace(condition, variable=self.wording.label(condition.variable))

    def level(self, least: float) -> Test:
        return Level(least)

    def all_of(self, parts: Sequence[Test]) -> Test:
        return Junction("and", tuple(parts))

    def any_of(self, parts: Sequence[Test]) -> Test:
        return Junction("or", tuple(parts))


def labelled_test(wording: Wording, test: Test) -> Test:
    return test.evaluate(_Labelled(wording))


def labelled(rule_list: RuleList) -> RuleList:
    """The list with labels in the place of its columns' names. It can be shown, but not applied."""
    wording, form = rule_list.wording, rule_list.form
    if not wording.labels:
        return rule_list
    logic = _Labelled(wording)
    signs = tuple(Sign(sign.condition.evaluate(logic), sign.points) for sign in form.signs)
    extents = tuple(one._replace(name=wording.label(one.name)) for one in form.extents)
    rules = tuple(
        replace(rule, conditions=tuple(test.evaluate(logic) for test in rule.conditions))
        for rule in rule_list.rules
    )
    form, wording = replace(form, signs=signs, extents=extents), replace(wording, labels=())
    return replace(rule_list, form=form, rules=rules, wording=wording)
