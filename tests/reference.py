"""Plain, slow and independent versions of what the product computes, in exact fractions."""

import csv
import math
import operator
import re
from datetime import UTC, datetime
from fractions import Fraction
from functools import cache

SIGNS = dict(
    zip(
        "=≠<≤>≥",
        (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge),
        strict=True,
    )
)


def exact(number):
    return number if isinstance(number, Fraction) else Fraction(str(number))


def plain_rows(data):
    """Each row as a dict of value names, numbers and None."""

    def plain(variable, cell):
        if math.isnan(cell):
            return None
        return variable.values[int(cell)] if variable.is_discrete else float(cell)

    variables = data.domain.attributes
    return [
        {var.name: plain(var, x) for var, x in zip(variables, row, strict=True)} for row in data.X
    ]


def read_cut(text):
    if re.match(r"\d\d:", text):
        text = f"1970-01-01 {text}"
    if re.match(r"\d{4}-\d\d-", text):
        return datetime.fromisoformat(text.removesuffix(" UTC")).replace(tzinfo=UTC).timestamp()
    return float(text)


def in_quotes(text):
    return '"' + text.replace('"', '""') + '"'


def reads_true(condition, row):
    """What a person makes of the printed condition."""
    name, text = condition.variable, str(condition)
    cell = row[name]
    if re.match(rf"([^\"]* ≤ )?{re.escape(in_quotes(name))} ", text):
        name = in_quotes(name)
    if text == f"{name} is missing":
        return cell is None
    if cell is None or text == f"{name} is not missing":
        return cell is not None
    if not text.startswith(f"{name} "):
        low, high = text.split(f" ≤ {name} < ")
        return read_cut(low) <= cell < read_cut(high)
    if listed := re.fullmatch(r" (not )?in \{(.*)\}", text[len(name) :], re.S):
        members = next(csv.reader([listed[2].replace("\n", "␤")], skipinitialspace=True))
        return (cell.replace("\n", "␤") in members) != bool(listed[1])
    sign, operand = text[len(name) + 1], text[len(name) + 3 :]
    if not isinstance(cell, str):
        return SIGNS[sign](cell, read_cut(operand))
    return SIGNS[sign](in_quotes(cell) if operand.startswith('"') else cell, operand)


def covered(conditions, rows):
    return frozenset(
        at for at, row in enumerate(rows) if all(reads_true(c, row) for c in conditions)
    )


def first_rule(model, row):
    return next(at for at, rule in enumerate(model.rules) if covered(rule.conditions, [row]))


class BruteForce:
    """Tries every list of the antecedents. `rise_cost=None` allows only those that fall."""

    def __init__(
        self, data, antecedents, weight, rule_cost, rise_cost=None, min_captured=1, max_rules=None
    ):
        self.rows = plain_rows(data)
        self.weights = [exact(w) for w in data.W] if data.has_weights() else [1] * len(data)
        self.positive = frozenset(at for at, y in enumerate(data.Y) if y == 1)
        self.everything = frozenset(range(len(data)))
        self.covers = [(covered(a.conditions, self.rows), len(a.conditions)) for a in antecedents]
        self.counts = cache(self._counts)
        self.completion = cache(self._completion)
        p, q = self.counts(self.everything)
        self.n, self.weight = p + q, Fraction(q) / p if weight == "balanced" else exact(weight)
        self.rule_cost, self.rise_cost = exact(rule_cost), rise_cost
        self.min_captured = 0 if min_captured == 1 else min_captured
        self.max_rules = math.inf if max_rules is None else max_rules

    def _counts(self, rows):
        parts = rows & self.positive, rows - self.positive
        return tuple(sum(self.weights[at] for at in part) for part in parts)

    def step(self, rows, ceiling):
        """What a rule that captures these rows costs, and the ceiling after it."""
        p, q = self.counts(rows)
        proportion, cost = Fraction(p) / (p + q), Fraction(min(self.weight * p, q)) / self.n
        if proportion <= ceiling:
            return cost, proportion
        if self.rise_cost is None:
            return math.inf, ceiling
        return cost + exact(self.rise_cost) * (proportion - ceiling), ceiling

    def _completion(self, left, ceiling, room):
        """The least (cost, rules, conditions) that finishes a list."""
        best = (self.step(left, ceiling)[0], 0, 0)
        for cover, length in self.covers if room else ():
            captured = left & cover
            if captured and captured != left and sum(self.counts(captured)) >= self.min_captured:
                cost, lowered = self.step(captured, ceiling)
                if cost < math.inf:
                    rest, rules, conditions = self.completion(left - cover, lowered, room - 1)
                    best = min(best, (cost + self.rule_cost + rest, rules + 1, conditions + length))
        return best

    def best(self):
        return self.completion(self.everything, 1, self.max_rules)

    def captures(self, model):
        left = self.everything
        for rule in model.rules:
            captured = left & covered(rule.conditions, self.rows)
            yield captured
            left -= captured

    def objective_of(self, model):
        total, ceiling = self.rule_cost * (len(model.rules) - 1), 1
        for captured in self.captures(model):
            cost, ceiling = self.step(captured, ceiling)
            total += cost
        return total
