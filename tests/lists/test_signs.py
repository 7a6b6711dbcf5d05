import numpy as np
import pytest

from orangecontrib.frl._lists.columns import ColumnReader
from orangecontrib.frl._lists.conditions import Condition, Sign, compared, on_values
from orangecontrib.frl._lists.score import choices, reasons, score_card, signs_of

from ..tables import make_table

NUMBERS = [-np.inf, *np.arange(0, 6, 0.5), np.inf, np.nan]
CELLS = [(number, letter) for number in NUMBERS for letter in [*"abcde", None]]
TABLE = make_table(dict(zip("xc", zip(*CELLS, strict=True), strict=True)), [0] * len(CELLS))
X, C = TABLE.domain.attributes


def random_signs(seed):
    random = np.random.default_rng(seed)

    def condition():
        values = sorted(random.choice(list("abcd"), random.integers(1, 4), replace=False))
        return random.choice(
            [
                *(
                    compared(X, s, float(random.integers(1, 5)))
                    for s in ["<", "<=", ">", ">=", "==", "!="]
                ),
                on_values(C, values),
                on_values(C, values, negated=True),
                Condition("x", "number", random.choice(["missing", "known"])),
                Condition("c", "category", random.choice(["missing", "known"])),
            ]
        )

    return tuple(Sign(condition(), int(random.integers(1, 4))) for _ in range(1 + seed % 7))


@pytest.mark.parametrize("seed", range(60))
def test_one_figure_from_each_line_adds_up_to_the_signs(seed):
    signs, reader = random_signs(seed), ColumnReader(TABLE)
    card, total = score_card(signs), np.zeros(len(TABLE))
    for item in card:
        missing = np.isnan(TABLE.get_column(item.column))
        met = np.array([reader.satisfying([band.condition]) for band in item.bands])
        assert (met.sum(axis=0) == ~missing).all()
        total += [band.points for band in item.bands] @ met + item.missing * missing
    assert (total == sum(one.points * reader.satisfying([one.condition]) for one in signs)).all()
    again = tuple(sign for item in card for sign in signs_of(item))
    assert (reader.points(again) == total).all()
    assert tuple(sign for item in score_card(again) for sign in signs_of(item)) == again


def test_the_form_and_the_reasons_name_each_column_once():
    signs = (
        Sign(compared(X, ">=", 2), 1),
        Sign(on_values(C, ["a", "b"]), 1),
        Sign(compared(X, ">=", 4), 2),
        Sign(Condition("x", "number", "missing"), 1),
    )
    assert list(map(choices, score_card(signs))) == [
        [("< 2", 0), ("2 to < 4", 1), ("≥ 4", 3), ("missing", 1)],
        [("a, b", 1), ("any other", 0)],
    ]
    places, texts = reasons(ColumnReader(TABLE), signs, ["x", "c"])
    assert texts[places[CELLS.index((4.5, "b"))]] == "x +3, c +1"
    assert texts[places[CELLS.index((0.5, None))]] == "no points"
