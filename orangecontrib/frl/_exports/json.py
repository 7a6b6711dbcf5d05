"""The portable format, described in doc/exports.md. Pickled models hold the same document.

A change to the format needs a new `FORMAT`, a migration in `from_document`, and a new fixture.
"""

import json
import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar, get_args

from Orange.data import ContinuousVariable, DiscreteVariable, Domain, TimeVariable, Variable

from .._lists.conditions import (
    Condition,
    Junction,
    Kind,
    Level,
    Sign,
    Test,
    as_points,
    on_values,
    red_flags,
)
from .._lists.figures import lowest_so_far, pooled
from .._lists.outcomes import FollowUp
from .._lists.performance import MEASURES, UNKNOWN, Estimate, Performance, Source
from .._lists.rules import Fit, Followed, Limits, Method, Rule, RuleList, Wording
from .._lists.score import MOST_POINTS, Extent, ListForm, Score, form_of
from .._lists.summaries import Summary
from .._messages.notices import saved_notice
from ..core.outcome import Ending

FORMAT = 4
#: What format 2 added. A list that needs none of it is written in format 1, for older readers.
FORMAT_1_ENDINGS = ("proof", "effort", "time", "memory", "iterations")
FORMAT_1_OPERANDS = {"column", "operator", "value", "low", "high"}
#: What format 3 added to "fit", as the older ones mean it.
FORMAT_3_FIT: dict[str, Any] = {
    "directions": {},
    "groups": None,
    "case_weight": 1,
    "validation": None,
}
#: The "limits" of format 4, each with its least value.
COUNTED_LIMITS = {
    "max_rules": 0,
    "max_conditions": 1,
    "max_points": 1,
    "min_captured": 1,
    "max_columns": 1,
}
#: Of tests within tests.
DEEPEST = 25
MODEL = "falling rule list"
LONGEST_DOCUMENT = 10_000_000

Item = TypeVar("Item")


class Damaged(Exception):
    """What is wrong with a document."""


def dumps(rule_list: RuleList, name: str, domain: Domain) -> str:
    text = json.dumps(to_document(rule_list, name, domain), indent=2, ensure_ascii=False) + "\n"
    _check_size(text)
    return text


def loads(text: str | bytes) -> tuple[RuleList, str, Domain]:
    if not isinstance(text, str | bytes):
        raise TypeError(f"from_json takes the text of a file, not a {type(text).__name__}.")
    _check_size(text)
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        json.dumps(document, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except (ValueError, RecursionError) as error:
        raise ValueError(f"This is not valid JSON, or it is damaged: {error}") from None
    return from_document(document)


def _check_size(text: str | bytes) -> None:
    if len(text) > LONGEST_DOCUMENT:
        raise ValueError(
            f"The JSON text is too large for a rule list: {len(text):,} characters, "
            f"and the limit is {LONGEST_DOCUMENT:,}."
        )


def to_document(rule_list: RuleList, name: str, domain: Domain) -> dict[str, Any]:
    kinds = {one.variable: one.kind for one in rule_list.conditions}
    whole = {one.name: one.whole for one in rule_list.form.extents}
    document: dict[str, Any] = {
        "format": 1,
        "model": MODEL,
        "name": name,
        "class": {"name": rule_list.class_name, "values": list(rule_list.class_values)},
        "target": rule_list.target,
        "weight": rule_list.weight,
        "threshold": rule_list.threshold,
        "columns": [
            {"name": var.name, "kind": kinds[var.name]}
            | ({"values": list(var.values)} if var.is_discrete else {})
            | ({"whole": list(whole[var.name])} if whole.get(var.name) else {})
            for var in domain.attributes
            if var.name in kinds
        ],
        "rules": [
            {
                "conditions": [one.evaluate(_Document()) for one in rule.conditions],
                "probability": rule.probability,
                "proportion": rule.proportion,
                "positives": rule.positives,
                "negatives": rule.negatives,
                "class_counts": list(rule.class_counts),
            }
            | ({"followed": rule.followed._asdict()} if rule.followed else {})
            for rule in rule_list.rules
        ],
        "fit": {
            "soft": rule_list.fit.soft,
            "objective": rule_list.fit.objective,
            "loss": rule_list.fit.loss,
            "lower_bound": rule_list.fit.lower_bound,
            "ending": rule_list.fit.ending,
            "antecedents": rule_list.fit.antecedents,
            "screened": rule_list.fit.screened,
            "limited": rule_list.fit.limited,
            "extra_rules": rule_list.fit.extra_rules,
            "why_empty": "".join(rule_list.fit.in_words(filter(None, [rule_list.fit.why_empty]))),
            "notices": list(rule_list.fit.in_words(rule_list.fit.notices)),
        },
    }
    method = {"method": rule_list.fit.method, "shrinkage": rule_list.fit.shrinkage}
    is_newest = _needs_format_4(rule_list)
    if not _fits_format_1(rule_list):
        document["format"] = 2
        document["fit"] |= method
    added = {
        "directions": dict(rule_list.fit.limits.directions),
        "groups": rule_list.fit.limits.groups,
        "case_weight": rule_list.fit.case_weight,
        "validation": rule_list.performance
        and _performance_document(rule_list, rule_list.performance),
    }
    if is_newest or rule_list.form != ListForm() or added != FORMAT_3_FIT:
        document["format"] = 3
        document["signs"] = [
            {"condition": sign.condition.evaluate(_Document()), "points": sign.points}
            for sign in rule_list.form.signs
        ]
        document["fit"] |= method | added
    if is_newest:
        limits = rule_list.fit.limits
        document["format"] = 4
        wording = rule_list.wording
        document["wording"] = vars(wording) | {
            "labels": dict(wording.labels),
            "actions": list(wording.actions),
        }
        document["fit"] |= {
            "limits": {name: getattr(limits, name) for name in COUNTED_LIMITS},
            "cuts": {name: list(cuts) for name, cuts in limits.cuts},
            "follow_up": limits.follow_up and limits.follow_up._asdict(),
            "training": _summaries_document(rule_list),
        }
    return document


def _needs_format_4(rule_list: RuleList) -> bool:
    signs, limits = rule_list.form.signs, rule_list.fit.limits
    tests = [sign.condition for sign in signs] + [
        one for rule in rule_list.antecedents for one in rule
    ]
    points = [sign.points for sign in signs] + [
        one.least for one in tests if isinstance(one, Level)
    ]
    return bool(
        any(isinstance(one, Junction) for one in tests)
        or any(one < 1 or one % 1 for one in points)
        or (signs and red_flags(rule_list.antecedents))
        or limits.max_columns is not None
        or limits.cuts
        or limits.follow_up
        or rule_list.wording != Wording()
    )


def _summaries_document(rule_list: RuleList) -> list[dict[str, Any]]:
    return [
        {"column": name, "marks": list(marks), "shares": list(shares)}
        for name, marks, shares in rule_list.fit.summaries
    ]


def _performance_document(rule_list: RuleList, performance: Performance) -> dict[str, Any]:
    """Readers of format 3 pass over the last three keys."""
    estimates = {name: getattr(performance, name) for name in MEASURES}
    return {
        **{name: one._asdict() if one.is_known else None for name, one in estimates.items()},
        **{
            name: getattr(performance, name)
            for name in ("base_rate", "source", "rows", "folds", "groups")
        },
        "learned": performance.learned or 0,
        "knows_its_rows": performance.learned is not None,
        "notices": list(rule_list.fit.in_words(performance.notices)),
        "training": _summaries_document(rule_list),
    }


def _fits_format_1(rule_list: RuleList) -> bool:
    return (
        rule_list.fit.method == "frl"
        and rule_list.fit.ending in FORMAT_1_ENDINGS
        and all(
            one.operator != "known" and _condition_document(one).keys() <= FORMAT_1_OPERANDS
            for one in rule_list.conditions
        )
    )


class _Document:
    def condition(self, condition: Condition) -> dict[str, Any]:
        return _condition_document(condition)

    def level(self, least: float) -> dict[str, Any]:
        return {"points_at_least": as_points(least)}

    def all_of(self, parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
        return {"all_of": list(parts)}

    def any_of(self, parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
        return {"any_of": list(parts)}


def _condition_document(condition: Condition) -> dict[str, Any]:
    operands = {
        "value": condition.value,
        "values": list(condition.values) or None,
        "number": condition.number,
        "low": condition.low,
        "low_excluded": condition.low_excluded or None,
        "high": condition.high,
        "high_included": condition.high_included or None,
    }
    return {"column": condition.variable, "operator": condition.operator.replace("≠", "!=")} | {
        key: operand for key, operand in operands.items() if operand is not None
    }


def from_document(document: Any) -> tuple[RuleList, str, Domain]:
    if not isinstance(document, dict) or "format" not in document:
        raise ValueError("This is not a falling rule list: it has no 'format' number.")
    try:
        version = _get(document, "format", int)
        if version > FORMAT:
            raise ValueError(
                f"This model has format {version}, which is newer than this release reads "
                f"({FORMAT}). Upgrade Orange3-FRL."
            )
        _require(version >= 1, f"there is no format {version}")
        _choice(document, "model", [MODEL])
        if version == 1:
            fit = _get(document, "fit", dict) | {"method": "frl", "shrinkage": 0}
            document = document | {"fit": fit}
        if version < 3:
            fit = _get(document, "fit", dict) | FORMAT_3_FIT
            document = document | {"fit": fit, "signs": []}
        return _read(document)
    except Damaged as error:
        raise ValueError(f"This rule list is damaged: {error}.") from None


def _read(document: dict) -> tuple[RuleList, str, Domain]:
    class_part, fit = _get(document, "class", dict), _get(document, "fit", dict)
    class_name, class_values = _get(class_part, "name", str), _values(class_part)
    columns = {_get(one, "name", str): one for one in _list(document, "columns", dict)}
    names = [class_name, *columns]
    _require(
        all(names) and len(set(names)) > len(document["columns"]), "a name is empty or repeats"
    )
    domain = Domain(
        list(map(_variable, columns.values())), DiscreteVariable(class_name, class_values)
    )
    signs = tuple(
        Sign(_test(_get(one, "condition", dict), columns, domain), _points(one, "points"))
        for one in _list(document, "signs", dict)
    )
    points = Score(signs).points
    _require(points <= MOST_POINTS, "its signs have too many points")
    _require(all(sign.points for sign in signs), "a sign has no points")
    rules = tuple(_rule(one, columns, domain) for one in _list(document, "rules", dict))
    target = _choice(document, "target", class_values)
    weight, threshold = _number(document, "weight"), _number(document, "threshold", 0, 1)
    _require(math.isclose(threshold, 1 / (1 + weight)), "'threshold' does not fit 'weight'")
    _require(bool(rules) and not rules[-1].conditions, "the last rule is not an else")
    record = _fit(fit, len(rules), points)
    rule_list = RuleList(
        class_name=class_name,
        class_values=class_values,
        target=target,
        weight=weight,
        threshold=threshold,
        form=replace(
            form_of(signs, record.method == "checklist"),
            extents=tuple(map(_extent, columns.values())),
        ),
        rules=rules,
        fit=record,
        performance=None
        if fit.get("validation") is None
        else _performance(_get(fit, "validation", dict)),
    )
    training = _list({"training": []} | (fit.get("validation") or {}) | fit, "training", dict)
    rule_list = rule_list.with_fit(summaries=tuple(_summary(one, columns) for one in training))
    if document["format"] >= 4:
        rule_list = rule_list.with_fit(limits=_limits(fit, record.limits))
        rule_list = replace(
            rule_list, wording=_wording(_get(document, "wording", dict), len(rules))
        )
    _check_rules(rule_list)
    return rule_list, _get(document, "name", str), domain


def _fit(part: dict, rules: int, points: float) -> Fit:
    directions, objective = _get(part, "directions", dict), _number(part, "objective")
    limits = Limits(
        max_rules=max(Limits.max_rules, rules - 1),
        max_points=max(Limits.max_points, int(points)),
        groups=None if part.get("groups") is None else _get(part, "groups", str),
        directions=tuple(
            (name, _choice(directions, name, ["higher", "lower"])) for name in directions
        ),
    )
    return Fit(
        method=_choice(part, "method", get_args(Method)),
        limits=limits,
        soft=_get(part, "soft", bool),
        shrinkage=_number(part, "shrinkage"),
        extra_rules=int(_number(part, "extra_rules", 0, rules - 1)),
        loss=_number(part, "loss"),
        objective=objective,
        lower_bound=_number(part, "lower_bound", 0, objective),
        ending=_choice(part, "ending", get_args(Ending)),
        antecedents=int(_number(part, "antecedents")),
        screened=_get(part, "screened", bool),
        limited=_get(part, "limited", bool),
        why_empty=saved_notice(part["why_empty"]) if _get(part, "why_empty", str) else None,
        notices=tuple(map(saved_notice, _list(part, "notices", str))),
        case_weight=_number(part, "case_weight", sys.float_info.min),
    )


def _limits(part: dict, older: Limits) -> Limits:
    limits, cuts = _get(part, "limits", dict), _get(part, "cuts", dict)
    counted: dict[str, Any] = {
        name: int(_number(limits, name, least))
        for name, least in COUNTED_LIMITS.items()
        if limits.get(name) is not None
    }
    _require(counted.get("max_conditions", 1) <= 4, "'max_conditions' is out of range")
    cuts = {name: tuple(map(float, _numbers(cuts, name, -math.inf))) for name in cuts}
    follow_up = None if part.get("follow_up") is None else _follow_up(_get(part, "follow_up", dict))
    return replace(older, cuts=tuple(cuts.items()), follow_up=follow_up, **counted)


def _wording(part: dict, rules: int) -> Wording:
    labels, actions = _get(part, "labels", dict), tuple(_list(part, "actions", str))
    _require(len(actions) in (0, rules), "'actions' does not fit the rules")
    title, outcome, noun, note = (
        _get(part, key, str) for key in ("title", "outcome", "noun", "note")
    )
    return Wording(
        title,
        outcome,
        noun,
        tuple((name, _get(labels, name, str)) for name in labels),
        actions,
        note,
    )


def _follow_up(part: dict) -> FollowUp:
    censored = None if part.get("censored") is None else _get(part, "censored", str)
    return FollowUp(_get(part, "column", str), float(_number(part, "horizon")), censored)


def _followed(part: dict) -> Followed:
    events, unknown, effective = (_number(part, key) for key in Followed._fields[:3])
    return Followed(events, unknown, effective, _get(part, "is_reached", bool))


def _performance(part: dict) -> Performance:
    def estimate(name: str) -> Estimate:
        if name in part and part[name] is None:
            return UNKNOWN
        found = Estimate(*(_number(_get(part, name, dict), key, 0, 1) for key in Estimate._fields))
        _require(found.low <= found.value <= found.high, f"'{name}' lies outside its interval")
        return found

    return Performance(
        **{name: estimate(name) for name in MEASURES},
        base_rate=_number(part, "base_rate", 0, 1),
        source=_choice(part, "source", get_args(Source)),
        rows=int(_number(part, "rows", 1)),
        folds=int(_number(part, "folds", 1)),
        groups=int(_number(part, "groups", 1)),
        learned=None if part.get("knows_its_rows") is False else int(_number(part, "learned")),
        notices=tuple(map(saved_notice, _list({"notices": []} | part, "notices", str))),
    )


def _summary(part: dict, columns: dict[str, dict]) -> Summary:
    name = _choice(part, "column", list(columns))
    if columns[name]["kind"] == "category":
        marks: tuple = tuple(_list(part, "marks", str))
    else:
        marks = _numbers(part, "marks", -math.inf)
    shares = _numbers(part, "shares", 0, 1)
    _require(len(shares) == len(marks) + 2, "'shares' does not fit 'marks'")
    return Summary(name, marks, shares)


def _extent(column: dict) -> Extent:
    whole = _numbers(column, "whole", -math.inf) if "whole" in column else ()
    _require(len(whole) in (0, 2), "'whole' is no pair of numbers")
    return Extent(column["name"], _values(column) if column["kind"] == "category" else (), whole)


def _variable(column: dict) -> Variable:
    name, kind = column["name"], _choice(column, "kind", get_args(Kind))
    if kind == "category":
        return DiscreteVariable(name, _values(column))
    if kind == "number":
        return ContinuousVariable(name)
    return TimeVariable(name, have_date=kind != "time", have_time=True)


def _points(part: dict, key: str) -> float:
    _require(_number(part, key, -MOST_POINTS, MOST_POINTS) % 0.5 == 0, f"'{key}' is out of range")
    return as_points(part[key])


def _rule(part: dict, columns: dict[str, dict], domain: Domain) -> Rule:
    conditions = tuple(
        Level(_points(one, "points_at_least"))
        if "points_at_least" in one
        else _test(one, columns, domain)
        for one in _list(part, "conditions", dict)
    )
    counts = _numbers(part, "class_counts")
    _require(
        len(counts) == len(domain.class_var.values), "'class_counts' does not fit the class values"
    )
    return Rule(
        conditions,
        float(_number(part, "probability", 0, 1)),
        float(_number(part, "proportion", 0, 1)),
        _number(part, "positives"),
        _number(part, "negatives"),
        counts,
        followed=_followed(_get(part, "followed", dict)) if "followed" in part else None,
    )


def _test(part: dict, columns: dict[str, dict], domain: Domain, depth: int = 0) -> Test:
    _require(depth <= DEEPEST, "its conditions are nested too deeply")
    key = next((key for key in ("all_of", "any_of") if key in part), None)
    if key is None:
        return _condition(part, columns, domain)
    parts = tuple(_test(one, columns, domain, depth + 1) for one in _list(part, key, dict))
    _require(len(parts) > 1, f"'{key}' joins fewer than two conditions")
    return Junction("and" if key == "all_of" else "or", parts)


def _condition(part: dict, columns: dict[str, dict], domain: Domain) -> Condition:
    name = _get(part, "column", str)
    _require(name in columns, f"a rule uses {name!r}, which is not among 'columns'")
    kind = columns[name]["kind"]
    own = ["in", "not in"] if kind == "category" else ["within"]
    operator = _choice(part, "operator", ["=", "!=", "missing", "known", *own]).replace("!=", "≠")
    if operator in ("missing", "known"):
        return Condition(name, kind, operator)
    if kind == "category":
        values = _values(part) if operator in own else (_get(part, "value", str),)
        _require(bool(values), f"a set of values of {name!r} is empty")
        return on_values(domain[name], values, negated=operator in ("≠", "not in"))
    if operator != "within":
        return Condition(name, kind, operator, number=float(_number(part, "number", -math.inf)))
    ends: dict[str, Any] = {}
    for end, flag in (("low", "low_excluded"), ("high", "high_included")):
        if end in part:
            ends[end] = float(_number(part, end, -math.inf))
            ends[flag] = flag in part and _get(part, flag, bool)
    _require(bool(ends), f"a condition on {name!r} has neither 'low' nor 'high'")
    return Condition(name, kind, operator, **ends)


def _check_rules(rule_list: RuleList) -> None:
    rules, target = rule_list.rules, rule_list.class_values.index(rule_list.target)
    _require(all(rule.conditions for rule in rules[:-1]), "a rule before the else has no condition")
    has_level = any(isinstance(test, Level) for rule in rules for test in rule.conditions)
    _require(not has_level or bool(rule_list.form.signs), "it has levels, but no signs")
    for above, below in pairwise(rules):
        _require(above.probability >= below.probability, "its probabilities do not fall")
    _require(any(rule.negatives for rule in rules), "no rule has a negative row")
    _require(any(rule.positives for rule in rules), "no rule has a positive row")
    counts = [
        (Fraction(one.positives), Fraction(one.positives) + Fraction(one.negatives))
        for one in rules
    ]
    is_papers = rule_list.fit.method == "frl"
    _require(not is_papers or all(rows for _, rows in counts), "a rule has no rows")
    expected = lowest_so_far(counts) if is_papers else pooled(counts, rule_list.fit.shrinkage)
    for rule, (positives, rows), probability in zip(rules, counts, expected, strict=True):
        _require(
            math.isclose(positives / rows if rows else probability, rule.proportion)
            and math.isclose(sum(rule.class_counts), rule.positives + rule.negatives)
            and rule.class_counts[target] == rule.positives
            and math.isclose(probability, rule.probability),
            "a rule's probability does not fit its counts",
        )


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise Damaged(complaint)


def _get(part: dict, key: str, kind: type[Item]) -> Item:
    _require(key in part, f"'{key}' is missing")
    _require(type(part[key]) is kind or _is_text(part[key], kind), f"'{key}' has the wrong type")
    return part[key]


def _is_text(value: object, kind: type) -> bool:
    """Orange's names may be NumPy's kind of string."""
    return kind is str and isinstance(value, str)


def _list(part: dict, key: str, kind: type[Item]) -> list[Item]:
    return [_get({key: item}, key, kind) for item in _get(part, key, list)]


def _values(part: dict) -> tuple[str, ...]:
    values = _list(part, "values", str)
    _require(len(set(values)) == len(values), "'values' repeats a value")
    return tuple(values)


def _choice(part: dict, key: str, choices: Sequence[str]) -> Any:
    _require(_get(part, key, str) in choices, f"'{key}' cannot be {part[key][:50]!r}")
    return part[key]


def _numbers(part: dict, key: str, low: float = 0, high: float = math.inf) -> tuple[float, ...]:
    return tuple(_number({key: item}, key, low, high) for item in _get(part, key, list))


def _number(part: dict, key: str, low: float = 0, high: float = math.inf) -> float:
    value = _get(part, key, int if type(part.get(key)) is int else float)
    _require(abs(value) <= sys.float_info.max and low <= value <= high, f"'{key}' is out of range")
    return value
