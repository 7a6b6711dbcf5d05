"""Choose which prefixes of a level go on when there is no room for all."""

import numpy as np

from ...jit import inlined, kernel
from ..objective import Objective, ideal_errors

#: Each rank goes this share of the way from "loss if closed now" towards the bound.
OPTIMISM = (0.02, 0.15, 0.45, 0.8)
#: For each rank, what a prefix must beat.
Cutoffs = tuple[float, ...]
NO_CUTOFFS: Cutoffs = (np.inf,) * len(OPTIMISM)


def select(objective: Objective, nodes: np.ndarray, width: int) -> tuple[np.ndarray, Cutoffs]:
    """Fill an equal part of `width` by each rank. Also return the ranks that a node must beat."""
    ranks = np.empty((len(OPTIMISM), len(nodes)))
    _rank_nodes(objective, nodes, ranks)
    quota = min(max(1, width // len(OPTIMISM)), len(nodes))
    cutoffs = tuple(np.partition(ranks, quota - 1, axis=1)[:, quota - 1].tolist())
    chosen = np.zeros(len(nodes), bool)
    for rank, cutoff in zip(ranks, cutoffs, strict=True):
        better = rank < cutoff
        chosen |= better
        # Ties go by position, which is the same on every machine; a partition's order is not.
        chosen[np.flatnonzero(rank == cutoff)[: quota - np.count_nonzero(better)]] = True
    return chosen, cutoffs if len(nodes) > quota else NO_CUTOFFS


@inlined
def _rank(
    objective: Objective, loss: float, positives: float, ceiling: float, optimism: float
) -> float:
    missed = objective.miss * positives
    ideal = ideal_errors(objective, positives, ceiling)
    return loss + missed - optimism * (missed - ideal if ideal < missed else 0.0)


@kernel
def _rank_nodes(objective: Objective, nodes: np.ndarray, ranks: np.ndarray) -> None:
    for index in range(len(nodes)):
        node = nodes[index]
        ceiling = node.ceiling_positives / node.ceiling_rows
        for kind in range(len(OPTIMISM)):
            ranks[kind, index] = _rank(
                objective, node.loss, float(node.positives), ceiling, OPTIMISM[kind]
            )


@inlined
def is_promising(
    objective: Objective, loss: float, positives: float, ceiling: float, cutoffs: Cutoffs
) -> bool:
    """Whether a prefix beats a cutoff. Any other would not be chosen, so it is not stored."""
    promising = False
    for kind in range(len(OPTIMISM)):
        promising |= _rank(objective, loss, positives, ceiling, OPTIMISM[kind]) < cutoffs[kind]
    return promising
