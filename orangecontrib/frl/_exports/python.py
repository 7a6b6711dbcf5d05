"""A list as Python. Names and values appear only inside quoted literals."""

import ast
import inspect
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from Orange.data import Domain

from .._lists import spelling
from .._lists.conditions import (
    Condition,
    Test,
    bounds,
    cut_text,
    evaluate_all,
    named_values,
    number_text,
    on_columns,
)
from .._lists.rules import RuleList, Wording

READERS = """
def cell(name, table=(), unit=DAY):
    "The cell's text, so that a single-precision 0.7 is 0.7; None for a gap. A duration is in days."
    is_number = name.removeprefix("-").isdecimal() and name not in row and int(name) in row
    value = row[int(name) if is_number else name]
    if isinstance(value, (list, tuple, set, dict, bytes)) or getattr(value, "ndim", 0):
        raise ValueError(f"The column {name!r} holds {value!r}, which is not one value.")
    try:
        if value is None or value != value:
            return None
    except TypeError:  # pandas.NA
        return None
    if getattr(getattr(value, "dtype", None), "kind", "") == "m":
        value = value.astype("timedelta64[us]").item()
    text = str(value.total_seconds() / unit if hasattr(value, "total_seconds") else value)
    return value_in(text, table or dict.fromkeys(GAPS))

def category(name):
    return cell(name, SPELLINGS[name])

def read(name, meaning, what, unit=DAY):
    text = cell(name, unit=unit)
    try:
        return math.nan if text is None else meaning(text)
    except ValueError:
        raise ValueError(f"The column {name!r} holds {text!r}, which is no {what}.") from None

def number(name):
    return read(name, quantity_in, "number")

def date_in(text):
    try:
        return seconds_in(text)
    except ValueError:
        return float(text)

def date(name):
    "In seconds since 1970, in UTC."
    return read(name, date_in, "ISO date")

def time(name):
    return read(name, time_in, "ISO time", unit=1)
"""


def python(rule_list: RuleList, domain: Domain) -> str:
    *rules, last = rule_list.rules
    lines = []
    for sign in rule_list.form.signs:
        lines += _statement([sign.condition], f"points += {number_text(sign.points)}")
    if lines:
        lines.insert(0, "points = 0")
    for rule in rules:
        lines += _statement(rule.conditions, f"return {rule.probability!r}")
    body = "\n".join([*lines, f"return {last.probability!r}"])
    subject = replace(rule_list, wording=Wording()).subject
    summary = f"The probability of {subject}. `row` maps column names to cells."
    needed = _needed(body, _definitions(rule_list, domain))
    constants = "\n".join(one for one in needed if not one.startswith("def "))
    functions = [one for one in needed if one.startswith("def ")]
    parts = filter(None, [repr(summary), constants, *functions, body])
    return "def probability(row):\n" + textwrap.indent("\n\n".join(parts), "    ") + "\n"


def _definitions(rule_list: RuleList, domain: Domain) -> dict[str, str]:
    """By name, the source of all that the rules may call. The model reads cells with the same."""
    found = {name: f"import {name}" for name in ("datetime", "math", "re")}
    for name in filter(str.isupper, vars(spelling)):
        found[name] = f"{name} = {getattr(spelling, name)!r}"
    named = named_values(one for one in rule_list.conditions if one.kind == "category")
    found["SPELLINGS"] = "SPELLINGS = {"
    for name, own in named.items():
        table = spelling.spellings_for(own, list(map(str, domain[name].values)))
        found["SPELLINGS"] += f"\n    {name!r}: {table!r},"
    found["SPELLINGS"] += "\n}"
    for node in ast.parse(inspect.getsource(spelling) + READERS).body:
        if isinstance(node, ast.FunctionDef):
            node.returns = None
            for argument in node.args.args:
                argument.annotation = None
            found[node.name] = ast.unparse(node)
    return found


def _needed(source: str, definitions: dict[str, str]) -> list[str]:
    needed, waiting = set[str](), [source]
    while waiting:
        names = {one.id for one in ast.walk(ast.parse(waiting.pop())) if isinstance(one, ast.Name)}
        waiting += [definitions[name] for name in names & definitions.keys() - needed]
        needed |= names
    return [text for name, text in definitions.items() if name in needed]


def _statement(conditions: Sequence[Test], action: str) -> list[str]:
    dates = [
        f"# {one.variable!r} {sign} {cut_text(cut, one.kind)}"
        for one in on_columns(conditions)
        for sign, cut in bounds(one)
        if one.kind != "number"
    ]
    return [*dates, f"if {evaluate_all(conditions, _Python())}:", f"    {action}"]


class _Python:
    def condition(self, condition: Condition) -> str:
        name, named = str(condition.variable), tuple(map(str, condition.named_values))
        value = f"{condition.kind.replace('utc', 'date')}({name!r})"
        cell = value if condition.kind == "category" else f"cell({name!r})"
        if condition.operator in ("missing", "known"):
            return f"{cell} is None" if condition.operator == "missing" else f"{cell} is not None"
        if condition.negated and named:
            return f"{value} not in {(*named, None)!r}"
        if named:
            return f"{value} == {named[0]!r}" if len(named) == 1 else f"{value} in {named!r}"
        tests = [f"{value} {sign} {number_text(cut)}" for sign, cut in bounds(condition)]
        return self.all_of([f"{cell} is not None", *tests] if condition.negated else tests)

    def level(self, least: float) -> str:
        return f"points >= {number_text(least)}"

    def all_of(self, parts: Sequence[str]) -> str:
        return " and ".join(parts)

    def any_of(self, parts: Sequence[str]) -> str:
        return f"({' or '.join(parts)})"
