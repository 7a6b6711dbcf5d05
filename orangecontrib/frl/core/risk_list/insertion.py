"""Find good rules to insert into a list.

No pairs or triples are stored. A **stem** is a few conditions; counting all candidates within its
rows tries every rule that is the stem and one condition more, at every position.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ..control import Monitor, each_of
from ..rows.counting import Tally, count_extensions, new_tally
from .objective import (
    Conjunction,
    RiskProblem,
    Rules,
    Tableau,
    rule_price,
    score_insertions,
    tableau,
)

#: With no more stems than this, all are tried.
FEW_STEMS = 130
#: Stems for each position, and how many of the best rules are then varied.
STEMS_AT_A_POSITION = 3
VARIED = 3
BATCH_COUNTS = 1 << 19


class Insertion(NamedTuple):
    #: The objective of the longer list, and `FAULT` for each of its faults: only for sorting.
    value: float
    position: int
    antecedent: Conjunction

    def into(self, rules: Rules) -> Rules:
        return (*rules[: self.position], self.antecedent, *rules[self.position :])


class Inserter:
    def __init__(self, problem: RiskProblem) -> None:
        self._problem = problem
        #: One for each part and cell, so that threads can count the cells.
        self._tallies: dict[tuple[int, int], Tally] = {}
        sets = problem.parts[0]
        self._members, self._lengths = sets.members, sets.lengths
        is_real = np.arange(sets.members.shape[1]) < sets.lengths[:, None]
        prices = (problem.prices[sets.members] * is_real).sum(axis=1)
        self._prices = np.where(problem.allowed, prices, np.inf)
        self._slots = problem.slots[sets.members[:, 0]]
        self._avoided = [
            (own, np.asarray(own[:, sets.members].any(axis=2))) for own in problem.avoided
        ]
        usable, sizes = np.flatnonzero(problem.allowed).tolist(), range(1, problem.most_joined)
        self._all_stems = None
        if sum(math.comb(len(usable), size) for size in sizes) <= FEW_STEMS:
            self._all_stems = [stem for size in sizes for stem in combinations(usable, size)]

    def best(
        self,
        rules: Rules,
        like: Conjunction = (),
        *,
        widely: bool = True,
        at: int | None = None,
        each: int = 1,
    ) -> list[Insertion]:
        """Insertions, best first: `each` from every stem that was tried.

        The rule `like` is varied by a condition. `widely` also tries stems that owe nothing to it.
        """
        base = tableau(self._problem, rules)
        span = (0, len(rules)) if at is None else (at, at)
        found, taken = self._try(base, [()], span, each)
        tried: set[Conjunction] = {()}
        stems = self._near(like)
        if self._all_stems is not None:
            stems = self._all_stems
        elif widely:
            stems += self._telling(base, taken, span)
        varied = VARIED * each if widely else 1
        while True:
            found.sort()
            best = list(dict.fromkeys(one.antecedent for one in found))[:varied]
            stems = stems + [stem for antecedent in best for stem in self._near(antecedent)]
            stems = [
                stem for stem in dict.fromkeys(stems) if stem not in tried and self._is_stem(stem)
            ]
            if not stems:
                return found
            tried.update(stems)
            batch = max(1, BATCH_COUNTS // (4 * (len(rules) + 1) * len(self._members)))
            for start in range(0, len(stems), batch):
                found += self._try(base, stems[start : start + batch], span, each)[0]
            stems = []

    def _near(self, antecedent: Conjunction) -> list[Conjunction]:
        """The stems that add a condition to it, or replace one. Dropping one is replacing too."""
        sizes = range(1, min(len(antecedent) + 1, self._problem.most_joined))
        return [stem for size in sizes for stem in combinations(antecedent, size)]

    def _is_stem(self, stem: Conjunction) -> bool:
        # Conditions beyond the candidates are those of given rules.
        allowed = self._problem.allowed
        fits = all(one >= len(allowed) or allowed[one] for one in stem)
        return fits and len(set(self._problem.slots[list(stem)])) == len(stem)

    def _telling(
        self, base: Tableau, taken: np.ndarray, span: tuple[int, int]
    ) -> list[Conjunction]:
        """For each position, the conditions that best find the positives among the rows left."""
        ranking = self._problem.ranking
        scales = np.array([ranking.real, ranking.synthetic])[:, None, :]
        covered = np.cumsum((taken * scales[..., None]).sum(axis=0)[::-1], axis=0)[::-1]
        reaching = np.cumsum((base.captured * scales).sum(axis=0)[::-1], axis=0)[::-1]
        stems: list[Conjunction] = []
        for at in range(span[0], span[1] + 1):
            p, q = covered[at] / np.maximum(reaching[at], 1e-300)[:, None]
            # Past a margin that a second condition can win back, purer is better.
            gain = np.where(self._problem.allowed, (p - q) / np.sqrt(p + q + 0.02), -np.inf)
            for _ in range(STEMS_AT_A_POSITION):
                best = int(gain.argmax())
                stems.append((best,))
                gain[self._slots == self._slots[best]] = -np.inf
        return stems

    def _try(
        self, base: Tableau, stems: Sequence[Conjunction], span: tuple[int, int], each: int
    ) -> tuple[list[Insertion], np.ndarray]:
        problem, count = self._problem, len(self._members)
        taken = self._count(base, stems, span[0])
        values, positions = np.empty(taken.shape[-1]), np.empty(taken.shape[-1], np.int64)
        score_insertions(
            problem.ranking, base.captured, base.above, taken, *span, values, positions
        )
        found: list[Insertion] = []
        for stem, row, places in zip(
            stems, values.reshape(-1, count), positions.reshape(-1, count), strict=True
        ):
            row += self._prices + (base.price + rule_price(problem, stem))
            for condition in stem:
                row[self._slots == problem.slots[condition]] = np.inf
            for by_condition, by_candidate in self._avoided:
                lacking = ~by_condition[:, list(stem)].any(axis=1)
                row[by_candidate[lacking].all(axis=0)] = np.inf
            found += self._best_of(stem, row, places, each)
        return found, taken

    def _best_of(
        self, stem: Conjunction, values: np.ndarray, positions: np.ndarray, count: int
    ) -> Iterable[Insertion]:
        for _ in range(count):
            one = int(values.argmin())
            if values[one] == np.inf:
                return
            antecedent = sorted([*stem, *self._members[one, : self._lengths[one]].tolist()])
            # Rounded, so that the same rule from another stem has the same value.
            yield Insertion(round(float(values[one]), 11), int(positions[one]), tuple(antecedent))
            values[self._slots == self._slots[one]] = np.inf

    def _count(self, base: Tableau, stems: Sequence[Conjunction], first: int) -> np.ndarray:
        width = max(map(len, stems))
        padded = np.array([stem + stem[:1] * (width - len(stem)) for stem in stems], np.int32)
        cells, count = base.captured.shape[1], len(self._members)
        taken = np.zeros((2, cells, 2, len(stems), count), np.int64)
        parts = self._problem.parts

        def count_in(place: tuple[int, int]) -> None:
            part, at = place
            if place not in self._tallies:
                self._tallies[place] = new_tally(parts[part])
            within, tally = (
                parts[part]._replace(all_rows=base.cells[part][at]),
                self._tallies[place],
            )
            count_extensions(within, tally, padded, np.empty_like(tally.rows), taken[part, at])

        places = list(product(range(len(parts)), range(first, cells)))
        # A word of bits takes about as long as a few rows of a column do.
        list(each_of(places, count_in, 4 * len(parts[0].all_rows), Monitor()))
        return taken.reshape(2, cells, 2, -1)
