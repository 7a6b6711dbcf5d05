"""The portable format, described in doc/exports.md. Pickled models hold the same document.

A change to the format needs a new `FORMAT`, a migration in `from_document`, and a new fixture.
"""

import json
import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar, get_args

from Orange.data import ContinuousVariable, DiscreteVariable, Domain, TimeVariable, Variable

from .._lists.conditions import Condition, Kind, Sign, at_least, on_values
from .._lists.outlook import MEASURES, UNKNOWN, Estimate, Outlook, Source
from .._lists.probabilities import lowest_so_far, pooled
from .._lists.rules import Method, Rule, RuleList
from .._lists.signs import MOST_POINTS
from ..core.outcome import Ending

FORMAT = 3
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
            for var in domain.attributes
            if var.name in kinds
        ],
        "rules": [
            {
                "conditions": [_condition_document(one) for one in rule.conditions],
                "probability": rule.probability,
                "proportion": rule.proportion,
                "positives": rule.positives,
                "negatives": rule.negatives,
                "class_counts": list(rule.class_counts),
            }
            for rule in rule_list.rules
        ],
        "fit": {
            "soft": rule_list.soft,
            "objective": rule_list.objective,
            "loss": rule_list.loss,
            "lower_bound": rule_list.lower_bound,
            "ending": rule_list.ending,
            "antecedents": rule_list.antecedents,
            "screened": rule_list.screened,
            "limited": rule_list.limited,
            "extra_rules": rule_list.extra_rules,
            "why_empty": rule_list.why_empty,
            "notices": list(rule_list.notices),
        },
    }
    method = {"method": rule_list.method, "shrinkage": rule_list.shrinkage}
    if not _fits_format_1(rule_list):
        document["format"] = 2
        document["fit"] |= method
    added = {
        "directions": dict(rule_list.directions),
        "groups": rule_list.groups,
        "case_weight": rule_list.case_weight,
        "validation": rule_list.outlook and _outlook_document(rule_list.outlook),
    }
    if rule_list.method == "checklist" or rule_list.signs or added != FORMAT_3_FIT:
        document["format"] = 3
        document["signs"] = [
            {"condition": _condition_document(sign.condition), "points": sign.points}
            for sign in rule_list.signs
        ]
        document["fit"] |= method | added
    return document


def _outlook_document(outlook: Outlook) -> dict[str, Any]:
    estimates = {name: getattr(outlook, name) for name in MEASURES}
    return vars(outlook) | {
        name: one._asdict() if one.is_known else None for name, one in estimates.items()
    }


def _fits_format_1(rule_list: RuleList) -> bool:
    return (
        rule_list.method == "frl"
        and rule_list.ending in FORMAT_1_ENDINGS
        and all(
            one.operator != "known" and _condition_document(one).keys() <= FORMAT_1_OPERANDS
            for one in rule_list.conditions
        )
    )


def _condition_document(condition: Condition) -> dict[str, Any]:
    if condition.signs:
        return {"points_at_least": int(condition.low or 0)}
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
        Sign(_condition(_get(one, "condition", dict), columns, domain), _points(one, "points"))
        for one in _list(document, "signs", dict)
    )
    _require(sum(sign.points for sign in signs) <= MOST_POINTS, "its signs have too many points")
    rules = tuple(_rule(one, columns, domain, signs) for one in _list(document, "rules", dict))
    directions = _get(fit, "directions", dict)
    target = _choice(document, "target", class_values)
    weight, threshold = _number(document, "weight"), _number(document, "threshold", 0, 1)
    _require(math.isclose(threshold, 1 / (1 + weight)), "'threshold' does not fit 'weight'")
    _require(bool(rules) and not rules[-1].conditions, "the last rule is not an else")
    objective = _number(fit, "objective")
    rule_list = RuleList(
        class_name=class_name,
        class_values=class_values,
        target=target,
        rules=rules,
        extra_rules=int(_number(fit, "extra_rules", 0, len(rules) - 1)),
        weight=weight,
        threshold=threshold,
        objective=objective,
        loss=_number(fit, "loss"),
        lower_bound=_number(fit, "lower_bound", 0, objective),
        method=_choice(fit, "method", get_args(Method)),
        soft=_get(fit, "soft", bool),
        shrinkage=_number(fit, "shrinkage"),
        ending=_choice(fit, "ending", get_args(Ending)),
        antecedents=int(_number(fit, "antecedents")),
        screened=_get(fit, "screened", bool),
        limited=_get(fit, "limited", bool),
        why_empty=_get(fit, "why_empty", str),
        notices=tuple(_list(fit, "notices", str)),
        signs=signs,
        directions=tuple(
            (name, _choice(directions, name, ["higher", "lower"])) for name in directions
        ),
        groups=None if fit.get("groups") is None else _get(fit, "groups", str),
        case_weight=_number(fit, "case_weight", sys.float_info.min),
        outlook=None if fit.get("validation") is None else _outlook(_get(fit, "validation", dict)),
    )
    _check_rules(rule_list)
    return rule_list, _get(document, "name", str), domain


def _outlook(part: dict) -> Outlook:
    def estimate(name: str) -> Estimate:
        if name in part and part[name] is None:
            return UNKNOWN
        found = Estimate(*(_number(_get(part, name, dict), key, 0, 1) for key in Estimate._fields))
        _require(found.low <= found.value <= found.high, f"'{name}' lies outside its interval")
        return found

    return Outlook(
        **{name: estimate(name) for name in MEASURES},
        base_rate=_number(part, "base_rate", 0, 1),
        source=_choice(part, "source", get_args(Source)),
        rows=int(_number(part, "rows", 1)),
        folds=int(_number(part, "folds", 1)),
        groups=int(_number(part, "groups", 1)),
        learned=int(_number(part, "learned")),
    )


def _variable(column: dict) -> Variable:
    name, kind = column["name"], _choice(column, "kind", get_args(Kind))
    if kind == "category":
        return DiscreteVariable(name, _values(column))
    if kind == "number":
        return ContinuousVariable(name)
    return TimeVariable(name, have_date=kind != "time", have_time=True)


def _points(part: dict, key: str) -> int:
    _require(1 <= _get(part, key, int) <= MOST_POINTS, f"'{key}' is out of range")
    return part[key]


def _rule(part: dict, columns: dict[str, dict], domain: Domain, signs: tuple[Sign, ...]) -> Rule:
    conditions = tuple(
        at_least(_points(one, "points_at_least"), signs)
        if signs
        else _condition(one, columns, domain)
        for one in _list(part, "conditions", dict)
    )
    _require(not signs or len(conditions) < 2, "a rule of a checklist has several conditions")
    counts = _get(part, "class_counts", list)
    _require(
        len(counts) == len(domain.class_var.values), "'class_counts' does not fit the class values"
    )
    return Rule(
        conditions,
        float(_number(part, "probability", 0, 1)),
        float(_number(part, "proportion", 0, 1)),
        _number(part, "positives"),
        _number(part, "negatives"),
        tuple(_number({"class_counts": count}, "class_counts") for count in counts),
    )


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
    for above, below in pairwise(rules):
        _require(above.probability >= below.probability, "its probabilities do not fall")
    _require(any(rule.negatives for rule in rules), "no rule has a negative row")
    _require(any(rule.positives for rule in rules), "no rule has a positive row")
    counts = [
        (Fraction(one.positives), Fraction(one.positives) + Fraction(one.negatives))
        for one in rules
    ]
    is_papers = rule_list.method == "frl"
    _require(not is_papers or all(rows for _, rows in counts), "a rule has no rows")
    expected = lowest_so_far(counts) if is_papers else pooled(counts, rule_list.shrinkage)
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


def _number(part: dict, key: str, low: float = 0, high: float = math.inf) -> float:
    value = _get(part, key, int if type(part.get(key)) is int else float)
    _require(abs(value) <= sys.float_info.max and low <= value <= high, f"'{key}' is out of range")
    return value
