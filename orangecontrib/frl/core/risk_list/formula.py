"""What one rule adds to the objective of a risk list, as in doc/method.md. It needs no Numba."""

#: The shares of the paper's loss, of its smooth form, and of the pairs in the wrong order.
LOSS, SMOOTH_LOSS, WRONG_PAIRS = 0.25, 0.25, 0.5
#: A rule pays this, and each of its conditions its own price.
RULE_PRICE = 0.001


def rule_cost(miss: float, p: float, q: float, positives_below: float) -> float:
    """All counts are shares of their class, and `miss` is w·P / Q.

    Each part is divided by its value for the list with no rules.
    """
    missed = miss * p
    return (
        LOSS / min(miss, 1.0) * min(missed, q)
        + SMOOTH_LOSS * (miss + 1) / miss * missed * q / (missed + q + 1e-300)
        + WRONG_PAIRS * q * (2 * positives_below + p)
    )
