"""What the size of a checklist adds to the objective, beyond its conditions. It needs no Numba."""

from collections import Counter
from collections.abc import Hashable, Sequence

#: In place of the price of a risk list's condition.
SIGN_PRICE = 0.0004
#: A column is a thing to measure.
COLUMN_PRICE = 0.0007
#: For each point of a sign after its first.
POINT_PRICE = 0.0001
#: For a sign above a cut together with one below a cut, on one column.
TURN_PRICE = 0.002


def form_price(signs: Sequence[tuple[Hashable, int, int]]) -> float:
    """Each sign is its column, its way and its points."""
    ways = Counter((column, way) for column, way, _ in signs)
    return POINT_PRICE * sum(points - 1 for _, _, points in signs) + sum(
        COLUMN_PRICE + TURN_PRICE * min(ways[column, 1], ways[column, -1])
        for column in dict.fromkeys(column for column, _ in ways)
    )
