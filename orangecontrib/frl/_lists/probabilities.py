"""From the counts of a list's rules to probabilities that fall."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from .rules import Rule, RuleList

#: For each rule, its positives and all its rows.
Counts = Sequence[tuple[Fraction, Fraction]]


def lowest_so_far(counts: Counts) -> list[Fraction]:
    """The paper's: each rule's proportion, or a smaller one from above it."""
    return list(accumulate((positives / rows for positives, rows in counts), min))


def pooled(counts: Counts, shrinkage: float = 0) -> list[Fraction]:
    """Each proportion with `shrinkage` more rows at the base rate; neighbours that rise share one.

    A rule with no rows goes with the one below it, and an else with no rows with the one above.
    """
    added = Fraction(shrinkage)
    base_rate = Fraction(sum(p for p, _ in counts)) / sum(rows for _, rows in counts)
    pools: list[tuple[Fraction, Fraction, int]] = []
    size = 0
    for positives, rows in counts:
        size += 1
        if rows:
            positives, rows = positives + added * base_rate, rows + added
            while pools and pools[-1][0] * rows < positives * pools[-1][1]:
                above = pools.pop()
                positives, rows, size = positives + above[0], rows + above[1], size + above[2]
            pools.append((positives, rows, size))
            size = 0
    shares = [positives / rows for positives, rows, length in pools for _ in range(length)]
    return shares + shares[-1:] * size


def is_pooled(rule_list: RuleList) -> list[bool]:
    """For each rule, whether it shares its probability because the list would rise otherwise."""
    rules, added = rule_list.rules, rule_list.shrinkage
    base_rate = sum(one.positives for one in rules) / sum(
        one.positives + one.negatives for one in rules
    )

    def was_moved(rule: Rule) -> bool:
        rows = rule.positives + rule.negatives
        own = (rule.positives + added * base_rate) / (rows + added) if rows else rule.probability
        return not math.isclose(own, rule.probability)

    return [rule_list.method != "frl" and was_moved(rule) for rule in rules]
