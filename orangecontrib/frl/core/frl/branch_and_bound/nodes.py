"""Prefixes as branch and bound stores them: records that point to parents, with no row sets."""

from typing import Any

import numpy as np

from ...jit import as_int, helper, inlined
from ...rows.bitsets import BitSets
from ...rows.counting import copy_rows, remove_captured
from ..objective import Prefix

NODE = np.dtype(
    [
        ("parent", np.int32),
        ("antecedent", np.int32),
        ("rules", np.int32),
        ("conditions", np.int32),
        ("loss", np.float64),
        ("positives", np.int64),
        ("negatives", np.int64),
        ("ceiling_positives", np.int64),
        ("ceiling_rows", np.int64),
        ("bound", np.float64),
        ("fingerprint", np.uint64),  # of the rows that it leaves
    ],
    align=True,
)
#: One record of an array of `NODE`.
Node = Any


def root_node(root: Prefix, bound: float) -> np.ndarray:
    node = np.zeros(1, NODE)
    for field, value in {**root._asdict(), "parent": -1, "bound": bound}.items():
        node[field] = value
    return node


def join(parts: list[np.ndarray]) -> np.ndarray:
    """Concatenate nodes as bytes; NumPy would copy them field by field."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(NODE)


def antecedents_of(tree: np.ndarray, index: int) -> tuple[int, ...]:
    path = []
    while index > 0:
        path.append(int(tree[index]["antecedent"]))
        index = tree[index]["parent"]
    return tuple(reversed(path))


@inlined
def prefix_of(node: Node) -> Prefix:
    return Prefix(
        as_int(node.rules),
        node.loss,
        node.positives,
        node.negatives,
        node.ceiling_positives,
        node.ceiling_rows,
    )


@inlined
def store_prefix(node: Node, prefix: Prefix) -> None:
    node.rules, node.loss = prefix.rules, prefix.loss
    node.positives, node.negatives = prefix.positives, prefix.negatives
    node.ceiling_positives, node.ceiling_rows = prefix.ceiling_positives, prefix.ceiling_rows


@helper
def rows_left_by(
    sets: BitSets, tree: np.ndarray, node: Node, rows: np.ndarray, spare: np.ndarray
) -> None:
    """Set `rows` to those that the prefix leaves."""
    if node.rules % 2:  # the two arrays take turns, and the last turn must fall to `rows`
        rows, spare = spare, rows
    copy_rows(sets.all_rows, rows)
    while node.parent >= 0:
        remove_captured(sets, as_int(node.antecedent), rows, spare)
        rows, spare = spare, rows
        node = tree[node.parent]
