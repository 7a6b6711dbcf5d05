"""Drop prefixes that leave the same rows as a better one."""

import numpy as np

from ...jit import as_int, helper, inlined, kernel, product_less
from ...rows.bitsets import BitSets
from .nodes import Node, rows_left_by


@kernel
def mark_dominated(
    sets: BitSets,
    rule_price: float,
    tree: np.ndarray,
    tree_keys: np.ndarray,
    tree_order: np.ndarray,
    nodes: np.ndarray,
    keys: np.ndarray,
    order: np.ndarray,
    scratch: np.ndarray,
    dominated: np.ndarray,
) -> None:
    """Mark those of `nodes[order]` that another of them, or a node of the tree, dominates.

    `keys` and `tree_keys` are sorted fingerprints. Dominance is a strict partial order, so the
    result does not depend on how a sort arranged equal keys.
    """
    earlier, start = 0, 0
    while start < len(order):
        key = keys[start]
        while earlier < len(tree_keys) and tree_keys[earlier] < key:
            earlier += 1
        # order[start:front] are those with this key that nothing has dominated so far.
        front, end = start, start
        while end < len(order) and keys[end] == key:
            index = order[end]
            end += 1
            rival = earlier
            while not dominated[index] and rival < len(tree_keys) and tree_keys[rival] == key:
                older = tree[tree_order[rival]]
                dominated[index] = _dominates(
                    sets, rule_price, tree, older, nodes[index], index, scratch
                )
                rival += 1
            front = _join_front(
                sets,
                rule_price,
                tree,
                nodes,
                order,
                as_int(start),
                as_int(front),
                index,
                scratch,
                dominated,
            )
        start = end


@inlined
def _join_front(
    sets: BitSets,
    rule_price: float,
    tree: np.ndarray,
    nodes: np.ndarray,
    order: np.ndarray,
    start: int,
    front: int,
    index: int,
    scratch: np.ndarray,
    dominated: np.ndarray,
) -> int:
    kept = start
    for position in range(start, front):
        other = order[position]
        if not dominated[index]:
            if _dominates(
                sets, rule_price, tree, nodes[other], nodes[index], index - other, scratch
            ):
                dominated[index] = True
            elif _dominates(
                sets, rule_price, tree, nodes[index], nodes[other], other - index, scratch
            ):
                dominated[other] = True
                continue
        order[kept] = other
        kept += 1
    order[kept] = index
    return kept if dominated[index] else kept + 1


@helper
def _dominates(
    sets: BitSets,
    rule_price: float,
    tree: np.ndarray,
    a: Node,
    b: Node,
    lead: int,
    scratch: np.ndarray,
) -> bool:
    """Whether `a`, which is no longer than `b`, makes it needless. Of twins, the first stays:
    `lead` is how far `a` comes before `b`.

    Safe: whatever completes b captures the same rows after a, under a ceiling that is no lower, and
    so gives a list that is no dearer, no longer and, in a tie, has no more conditions.
    """
    if product_less(a.ceiling_positives, b.ceiling_rows, b.ceiling_positives, a.ceiling_rows):
        return False
    extra = (b.loss - a.loss) + (b.rules - a.rules) * rule_price
    if extra != 0:
        better = extra > 0
    elif a.rules != b.rules:
        better = True
    elif a.conditions != b.conditions:
        better = a.conditions < b.conditions
    else:
        better = lead >= 0 or product_less(
            b.ceiling_positives, a.ceiling_rows, a.ceiling_positives, b.ceiling_rows
        )
    return better and _leave_same_rows(sets, tree, a, b, scratch)


@inlined
def _leave_same_rows(
    sets: BitSets, tree: np.ndarray, a: Node, b: Node, scratch: np.ndarray
) -> bool:
    """A proof must not rest on a fingerprint, so this looks at the prefixes themselves."""
    if a.positives != b.positives or a.negatives != b.negatives:
        return False
    # Safe: with all of a's antecedents, b leaves a subset of a's rows, and it weighs as much.
    if _has_all_antecedents(tree, b, a):
        return True
    rows_left_by(sets, tree, a, scratch[0], scratch[2])
    rows_left_by(sets, tree, b, scratch[1], scratch[2])
    difference = np.uint64(0)
    for word in range(scratch.shape[1]):
        difference |= scratch[0, word] ^ scratch[1, word]
    return bool(difference == 0)


@inlined
def _has_all_antecedents(tree: np.ndarray, whole: Node, part: Node) -> bool:
    while part.parent >= 0:
        node = whole
        while node.parent >= 0 and node.antecedent != part.antecedent:
            node = tree[node.parent]
        if node.parent < 0:
            return False
        part = tree[part.parent]
    return True
