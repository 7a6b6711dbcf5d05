"""The tree of prefixes in one pass, and the level that is being added to it."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ..problem import Problem
from . import work
from .beam import NO_CUTOFFS, select
from .dominance import mark_dominated
from .nodes import NODE, join

#: Runs a function on each item, in any threads, and gives the results in order.
Mapper = Callable[[Callable, Iterable], list]

NODES_PER_TASK = 2000
MAX_TASKS = 64


class PrefixTree:
    """The prefixes of all levels so far, and an index of them by fingerprint."""

    def __init__(self, root: np.ndarray) -> None:
        self.nodes = root
        self.level_start = 0
        self.keys = root["fingerprint"].copy()
        self.order = np.zeros(1, np.int64)

    def add_level(self, level: np.ndarray) -> None:
        self.level_start = len(self.nodes)
        self.nodes = join([self.nodes, level])
        order = np.argsort(level["fingerprint"])
        keys = level["fingerprint"][order]
        places = np.searchsorted(self.keys, keys)
        self.keys = np.insert(self.keys, places, keys)
        self.order = np.insert(self.order, places, order + self.level_start)

    @property
    def last_level(self) -> np.ndarray:
        return self.nodes[self.level_start :]


class Level:
    """Collects the children of the tree's last level, and keeps at most `width` of them."""

    def __init__(self, problem: Problem, tree: PrefixTree, width: int, run: Mapper) -> None:
        self._problem, self._tree, self._width, self._run = problem, tree, width, run
        self._parts = [np.empty(0, NODE)]
        self._unsifted = 0
        self.cutoffs = NO_CUTOFFS
        #: The lowest bound among the prefixes that found no room.
        self.lowest_dropped = math.inf
        self.work = 0.0

    def add(self, nodes: np.ndarray, lowest_dropped: float) -> None:
        self._parts.append(nodes)
        self._unsifted += len(nodes)
        self.lowest_dropped = min(self.lowest_dropped, lowest_dropped)

    def sift_if_full(self) -> None:
        if self._unsifted > self._width:
            self._sift()

    def finish(self) -> np.ndarray:
        """The level, sorted by last rule, then by the rule before it, and so on.

        Late rules capture most rows, so neighbours leave nearly the same rows and count quickly.
        """
        if self._unsifted:
            self._sift()
        nodes = self._parts[0]
        return nodes.take(np.argsort(nodes["antecedent"].astype(np.int64) << 32 | nodes["parent"]))

    def _sift(self) -> None:
        nodes = join(self._parts)
        self._parts, self._unsifted = [], 0
        self.work += work.ROUND + work.SIFTED_NODE * len(nodes)
        nodes = nodes.compress(~self._dominated(nodes))
        # Once a prefix is dropped, keeping more than the ranks choose would prove nothing.
        if len(nodes) > self._width or (len(nodes) and self.lowest_dropped < math.inf):
            nodes = self._keep_best(nodes)
        self._parts = [nodes]

    def _keep_best(self, nodes: np.ndarray) -> np.ndarray:
        chosen, self.cutoffs = select(self._problem.objective, nodes, self._width)
        lowest = nodes["bound"].min(where=~chosen, initial=math.inf)
        self.lowest_dropped = min(self.lowest_dropped, float(lowest))
        return nodes.compress(chosen)

    def _dominated(self, nodes: np.ndarray) -> np.ndarray:
        tree, words = self._tree, len(self._problem.sets.all_rows)
        order = np.argsort(nodes["fingerprint"])
        keys = nodes["fingerprint"][order]
        dominated = np.zeros(len(nodes), np.bool_)
        # Equal keys stay in one task.
        step = max(NODES_PER_TASK, len(nodes) // MAX_TASKS)
        starts = np.unique(np.searchsorted(keys, keys[::step])).tolist()

        def mark(part: slice) -> None:
            older = slice(np.searchsorted(tree.keys, keys[part.start]), None)
            mark_dominated(
                self._problem.sets,
                self._problem.objective.rule_price,
                tree.nodes,
                tree.keys[older],
                tree.order[older],
                nodes,
                keys[part],
                order[part],
                np.empty((3, words), np.uint64),
                dominated,
            )

        self._run(mark, map(slice, starts, [*starts[1:], None]))
        return dominated
