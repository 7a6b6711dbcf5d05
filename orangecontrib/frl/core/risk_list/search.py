"""Local search for a risk list: grow it, and vary each rule."""

from collections.abc import Callable, Iterator

from .insertion import Inserter
from .objective import Conjunction, RiskProblem, Rules, Value, tableau

#: Values that differ by less than this count as equal.
LEAST_IMPROVEMENT = 1e-9


class RiskSearch:
    """`kept` rules stay, in order. `report` is told the best objective, and may raise to stop."""

    def __init__(
        self, problem: RiskProblem, kept: Rules, max_rules: int, report: Callable[[float], None]
    ) -> None:
        self._problem, self._kept, self._max_rules, self._report = problem, kept, max_rules, report
        self._inserter = Inserter(problem)
        self._insertions: dict[tuple[Rules, Conjunction, bool], Rules] = {}
        self._values: dict[Rules, Value] = {}
        #: The best list so far. It has no more faults than the kept rules alone.
        self.best = kept

    @property
    def steps(self) -> int:
        """How often all candidates were counted."""
        return len(self._insertions)

    def value(self, rules: Rules) -> Value:
        if rules not in self._values:
            self._values[rules] = tableau(self._problem, rules).value
        return self._values[rules]

    def run(self, start: Rules | None = None, widely: bool = True) -> Rules:
        """Settle on a list that no single move improves.

        Unless it looks `widely`, a rule is only replaced by one that is like it.
        """
        return self._settle(self._kept if start is None else start, widely)

    def _settle(self, rules: Rules, widely: bool) -> Rules:
        while True:
            if self._beats(rules, self.best):
                self.best = rules
            moved = next(
                (one for one in self._moves(rules, widely) if self._beats(one, rules)), None
            )
            if moved is None and self._is_needlessly_faulty(rules):
                moved = self._without(rules, self._free(rules)[-1])
            if moved is None:
                return self.best
            rules = moved

    def _is_needlessly_faulty(self, rules: Rules) -> bool:
        return self.value(rules).faults > self.value(self._kept).faults

    def _moves(self, rules: Rules, widely: bool) -> Iterator[Rules]:
        """Lists one move away, the cheapest to find first."""
        free = self._free(rules)
        yield from (self._without(rules, at) for at in free)
        if len(rules) < self._max_rules:
            yield self._inserted(rules, (), widely=True)
        for wide in (False, True)[: 1 + widely]:
            for at in free:
                yield self._inserted(self._without(rules, at), rules[at], wide)

    def _inserted(self, rules: Rules, like: Conjunction, widely: bool) -> Rules:
        key = (rules, like, widely)
        if key not in self._insertions:
            self._report(self.value(self.best).objective)
            found = self._inserter.best(rules, like, widely=widely)
            self._insertions[key] = found[0].into(rules) if found else rules
        return self._insertions[key]

    def _beats(self, rules: Rules, other: Rules) -> bool:
        faults, objective = self.value(rules)
        return Value(faults, objective + LEAST_IMPROVEMENT) < self.value(other)

    def _free(self, rules: Rules) -> list[int]:
        return [at for at, rule in enumerate(rules) if rule not in self._kept]

    @staticmethod
    def _without(rules: Rules, at: int) -> Rules:
        return rules[:at] + rules[at + 1 :]
