"""Choose which prefixes of a level go on when there is no room for all."""

import numpy as np

from ...jit import helper, inlined, kernel
from ..objective import Children, Objective, Prefix, ideal_errors

#: Each rank goes this share of the way from "loss if closed now" towards the bound.
OPTIMISM = (0.02, 0.15, 0.45, 0.8)


def no_cutoffs() -> np.ndarray:
    return np.full(len(OPTIMISM), np.inf)


def select(objective: Objective, nodes: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Fill an equal part of `width` by each rank. Also return the ranks that a node must beat."""
    ranks = np.empty((len(OPTIMISM), len(nodes)))
    _rank_nodes(objective, nodes, ranks)
    quota = min(max(1, width // len(OPTIMISM)), len(nodes))
    cutoffs = np.partition(ranks, quota - 1, axis=1)[:, quota - 1].copy()
    chosen = np.zeros(len(nodes), bool)
    for rank, cutoff in zip(ranks, cutoffs, strict=True):
        better = rank < cutoff
        chosen |= better
        # Ties go by position, which is the same on every machine; a partition's order is not.
        chosen[np.flatnonzero(rank == cutoff)[: quota - np.count_nonzero(better)]] = True
    return chosen, cutoffs if len(nodes) > quota else no_cutoffs()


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


@helper
def mark_promising(
    objective: Objective,
    prefix: Prefix,
    captured: np.ndarray,
    children: Children,
    cutoffs: np.ndarray,
    promising: np.ndarray,
) -> None:
    """Mark the children that beat a cutoff. The others would not be chosen: none is stored."""
    for child in range(len(promising)):
        loss, ceiling = children.loss[child], children.ceiling[child]
        left, beats_a_cutoff = float(prefix.positives - captured[child]), False
        for kind in range(len(OPTIMISM)):
            beats_a_cutoff |= _rank(objective, loss, left, ceiling, OPTIMISM[kind]) < cutoffs[kind]
        promising[child] = beats_a_cutoff & (children.bound[child] < np.inf)
