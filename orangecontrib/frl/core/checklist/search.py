"""Local search for the signs of a checklist: grow it, vary each sign, and try finer points."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from .. import tuning
from ..risk_list.search import LEAST_IMPROVEMENT
from .additions import Adder
from .problem import ChecklistProblem, Signs, changed, total


class ChecklistSearch:
    """`kept` signs stay, with their points or, for None, with any.

    `report` is told the best value, and may raise to stop.
    """

    def __init__(
        self,
        problem: ChecklistProblem,
        kept: Mapping[int, int | None],
        report: Callable[[float], None],
    ) -> None:
        self._most, self._kept, self._report = problem.max_points, kept, report
        self.adder = Adder(problem, {one for one, points in kept.items() if points})
        self._values: dict[Signs, float] = {}
        self._grown: dict[Signs, Signs] = {}
        self.best: Signs = tuple(sorted((one, points or 1) for one, points in kept.items()))

    @property
    def steps(self) -> int:
        """How often all candidates were counted."""
        return len(self._grown)

    def value(self, signs: Signs) -> float:
        if signs not in self._values:
            self._values[signs] = self.adder.value(signs)
        return self._values[signs]

    def run(self, start: Signs | None = None) -> Signs:
        """Signs that no single move improves."""
        self._settle(self.best if start is None else start)
        # Where one point is too much for any further sign, half of one may not be.
        if total(self.best) <= self._most - tuning.SPARE_POINTS:
            finer = tuple((one, self._kept.get(one) or 2 * points) for one, points in self.best)
            while total(finer) > self._most:
                finer = min(self._fewer(finer), key=self.value)
            self._settle(finer)
        self._settle(self.best)
        return self.best

    def _settle(self, signs: Signs) -> None:
        turn = 0
        while True:
            if self._beats(signs, self.best):
                self.best = signs
            moves = (one for one in self._moves(signs, turn) if self._beats(one[1], signs))
            turn, signs = next(moves, (-1, signs))
            if turn < 0:
                return

    def _moves(self, signs: Signs, turn: int) -> Iterator[tuple[int, Signs]]:
        """Signs one move away. Varying goes on from the `turn` at which it last helped."""
        yield turn, self._grow(signs)
        fewer = list(self._fewer(signs))
        for at in range(turn, turn + len(fewer)):
            yield at, fewer[at % len(fewer)]
            yield at + 1, self._grow(fewer[at % len(fewer)])

    def _fewer(self, signs: Signs) -> Iterator[Signs]:
        """Less one point, and less one whole sign."""
        for condition, points in signs:
            spare = points - (self._kept[condition] or 1 if condition in self._kept else 0)
            yield from (
                changed(signs, condition, -by) for by in sorted({1, spare}) if 0 < by <= spare
            )

    def _grow(self, signs: Signs) -> Signs:
        if signs not in self._grown:
            self._report(self.value(self.best))
            self._grown[signs] = signs
            for value, grown in islice(self.adder.best(signs), 1):
                self._grown[signs] = grown
                self._values.setdefault(grown, value)
        return self._grown[signs]

    def _beats(self, signs: Signs, other: Signs) -> bool:
        return self.value(signs) < self.value(other) - LEAST_IMPROVEMENT
