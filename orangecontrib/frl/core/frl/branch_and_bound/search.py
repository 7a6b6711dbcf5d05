"""Branch and bound, level by level, in passes of growing width.

A pass keeps at most `width` prefixes of each length. If none that it dropped could have beaten the
best list, that is a proof; otherwise the lowest bound among them bounds every list.

A level is cut into lanes that advance in rounds and share what they found only between rounds. The
lanes depend on the problem alone, so the number of threads changes nothing but the time.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numba
import numpy as np

from ...control import Monitor, Stopped, share_out
from ...jit import uncompiled
from ...outcome import Ending, Outcome, Timeline
from ..problem import Problem, root_values
from . import work
from .expansion import Best, Workspace, beats, expand, new_workspace
from .level import Level, PrefixTree
from .local_search import improve
from .nodes import NODE, antecedents_of, root_node

FIRST_WIDTH = 4
GROWTH = 4
#: The memory for stored prefixes, with the copies and indices that sifting them takes.
MEMORY_CAP = 1 << 30
BYTES_PER_NODE = 160

MAX_LANES = 32
#: Each lane has its own counts for every antecedent: this many in all, about 100 MB.
LANE_ANTECEDENTS = 1 << 21
#: Less work than this is not worth a lane of its own; and a lane does this much in a round.
LANE_WORK = 5e5
ROUND_WORK = 2e6


@dataclass
class Lane:
    next: int
    end: int
    space: Workspace


class OutOfBudget(Exception):
    """The effort or the time is used up."""


def branch_and_bound(
    problem: Problem,
    monitor: Monitor,
    *,
    effort: float | None,
    time_limit: float | None = None,
    threads: int | None = None,
    start: tuple[int, ...] = (),
) -> Outcome:
    """`start` is a list that may be good, or one move from a good one."""
    threads = threads or numba.config.NUMBA_NUM_THREADS
    with ThreadPoolExecutor(threads, thread_name_prefix="frl-search") as pool:
        run = partial(share_out, pool, threads)
        return PrefixSearch(problem, monitor, effort, time_limit, run).run(start)


class PrefixSearch:
    def __init__(
        self,
        problem: Problem,
        monitor: Monitor,
        effort: float | None,
        time_limit: float | None,
        run: Callable[[Callable, Iterable], list],
    ) -> None:
        self._problem, self._monitor, self._run = problem, monitor, run
        self._timeline = Timeline(problem.objective.scale, time_limit)
        self._prices = work.prices_for(problem)
        self._budget = work.budget_for(problem, self._prices, effort)
        self._work, self._expanded = 0.0, 0
        closed, self._bound = root_values(problem)
        self._root = root_node(problem.root, self._bound)
        self._best = Best(closed, 0, 0)
        self._best_list: tuple[int, ...] = ()
        self._polished: tuple[int, ...] = ()
        self._out_of_memory = False
        self._spaces: list[Workspace] = []

    def run(self, start: tuple[int, ...]) -> Outcome:
        self._timeline.record(self._best.value, self._bound)
        ending: Ending = "memory"
        try:
            if start:
                self._adopt(improve(self._problem, start, self._best, self._prices, lambda _: None))
                self._polish()
            width = FIRST_WIDTH
            while not self._pass(width) and not self._out_of_memory:
                self._polish()
                width *= GROWTH
        except OutOfBudget:
            ending = "effort" if self._work >= self._budget else "time"
        except Stopped:
            ending = "stopped"
        if self._bound >= self._best.value - self._problem.objective.tolerance:
            ending, self._bound = "proof", self._best.value
        self._timeline.record(self._best.value, self._bound, always=True)
        trace = self._timeline.trace()
        return Outcome(
            self._best_list,
            trace.objective[-1],
            trace.lower_bound[-1],
            ending,
            trace,
            self._expanded,
        )

    def _pass(self, width: int) -> bool:
        """Search with at most `width` prefixes a level. Return whether that settled everything."""
        tree, lowest_dropped = PrefixTree(self._root), math.inf
        while len(tree.last_level):
            # A level takes a quarter of the memory left, so the pass can always go on.
            room = max(FIRST_WIDTH, (MEMORY_CAP // BYTES_PER_NODE - len(tree.nodes)) // 4)
            level = Level(self._problem, tree, min(width, room), self._run)
            self._expand_into(level, tree, min(width, room), lowest_dropped)
            tree.add_level(level.finish())
            self._work += level.work
            self._out_of_memory |= room < width and level.lowest_dropped < math.inf
            lowest_dropped = min(lowest_dropped, level.lowest_dropped)
            # Every list that could still win starts with a dropped prefix or one of this level.
            open_bound = float(tree.last_level["bound"].min(initial=lowest_dropped))
            self._bound = max(self._bound, min(open_bound, self._best.value))
            self._timeline.record(self._best.value, self._bound)
        return lowest_dropped > self._best.value + self._problem.objective.tolerance

    def _polish(self) -> None:
        def spend(done: float) -> None:
            self._work += done
            self._check_budget()

        while self._polished != self._best_list:
            self._polished = self._best_list
            self._adopt(improve(self._problem, self._best_list, self._best, self._prices, spend))

    def _adopt(self, better: tuple[tuple[int, ...], Best] | None) -> None:
        if better is not None:
            self._best_list, self._best = better
            self._timeline.record(self._best.value, self._bound)

    def _expand_into(
        self, level: Level, tree: PrefixTree, width: int, dropped_above: float
    ) -> None:
        lanes = self._lanes(tree)
        antecedents = len(self._problem.sets.members)
        share = min(width // len(lanes), 1 << 14)

        def advance(lane: Lane) -> tuple[int, np.ndarray, float, float, Best]:
            stored = np.empty(antecedents + share, NODE)
            first, floor = lane.next, level.lowest_dropped
            # Once the level is known to drop some, only a bound below the pass's lowest is news.
            if floor < math.inf:
                floor = min(floor, dropped_above)
            lane.next, count, done, dropped, best = expand(
                self._problem,
                lane.space,
                tree.nodes,
                first,
                lane.end,
                self._best,
                level.cutoffs,
                floor,
                self._prices,
                ROUND_WORK,
                stored,
            )
            return lane.next - first, stored[:count].view(np.uint8).copy(), done, dropped, best

        # One lane goes first where a few prefixes could fill the level, and sets the cutoffs.
        active = lanes[:1] if len(lanes) * antecedents > width else lanes
        while active:
            self._check_budget(level.work)
            self._work += work.ROUND
            for expanded, nodes, done, dropped, best in self._run(advance, active):
                self._expanded += expanded
                self._work += done
                level.add(nodes.view(NODE), dropped)
                self._consider(best, tree)
            level.sift_if_full()
            active = [lane for lane in lanes if lane.next < lane.end]

    def _lanes(self, tree: PrefixTree) -> list[Lane]:
        size = len(tree.last_level)
        worthwhile = math.ceil(size * work.full_count(self._problem, self._prices) / LANE_WORK)
        affordable = max(2, LANE_ANTECEDENTS // max(1, len(self._problem.sets.members)))
        count = min(MAX_LANES, size, worthwhile, affordable)
        self._spaces += [new_workspace(self._problem) for _ in range(count - len(self._spaces))]
        edges = [tree.level_start + size * lane // count for lane in range(count + 1)]
        return list(map(Lane, edges, edges[1:], self._spaces))

    def _consider(self, found: Best, tree: PrefixTree) -> None:
        tolerance = self._problem.objective.tolerance
        if uncompiled(beats)(found.value, found.rules, found.conditions, self._best, tolerance):
            self._best = found
            self._best_list = (*antecedents_of(tree.nodes, found.parent), found.antecedent)
            self._timeline.record(found.value, self._bound)

    def _check_budget(self, pending: float = 0.0) -> None:
        done = self._work + pending
        used = max(done / self._budget, self._timeline.time_used())
        # With no limit the end is unknown: creep towards it.
        creeping = done / (done + 20 * work.WORK_PER_EFFORT)
        self._monitor.report(used if self._budget < math.inf else max(used, creeping))
        self._monitor.check_stop()
        if used >= 1:
            self._work = done
            raise OutOfBudget
