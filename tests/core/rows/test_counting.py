import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from orangecontrib.frl import AntecedentMiner, FRLLearner
from orangecontrib.frl.core.control import Monitor
from orangecontrib.frl.core.jit import product_less
from orangecontrib.frl.core.rows import bitsets
from orangecontrib.frl.core.rows.counting import new_tally, not_captured, recount
from orangecontrib.frl.core.rows.layout import lay_out, simplest_fraction, whole_weights


@pytest.mark.parametrize("seed", range(6))
def test_a_tally_that_moves_between_row_sets_equals_a_plain_sum(seed):
    random = np.random.default_rng(seed)
    codes = random.integers(0, 2, (3000, 11), np.uint8)
    positive, weights = random.random(3000) < 0.3, random.integers(1, 10**seed + 1, 3000)
    layout = lay_out(codes, positive, weights)
    conditions = np.array([layout.pack(column[layout.examples] > 0) for column in codes.T])
    members = np.vstack(
        [bitsets.padded(random.permutation(11)[None, : 1 + at % 4]) for at in range(40)]
    )
    sets = bitsets.build_bit_sets(layout, conditions, members, Monitor())
    covers = codes[:, members].all(axis=2)
    tally = new_tally(sets)
    for _ in range(12):
        rows, left = sets.all_rows, np.ones(3000, bool)
        for antecedent in random.integers(0, 40, random.integers(0, 3)):
            rows = not_captured(sets, antecedent, rows)
            left &= ~covers[:, antecedent]
        recount(sets, tally, rows)
        assert (tally.positives[:40] * layout.unit == (weights * (left & positive)) @ covers).all()
        assert (tally.negatives[:40] * layout.unit == (weights * (left & ~positive)) @ covers).all()


def test_equal_fingerprints_do_not_make_antecedents_equal(monkeypatch):
    conditions = np.array([[0b0011], [0b0111], [0b1100]], np.uint64)
    members = bitsets.padded(np.array([[0, 0], [1, 1], [2, 2], [0, 1]]))
    assert bitsets.first_of_equals(conditions, members, Monitor()).tolist() == [0, 1, 2]
    monkeypatch.setattr(bitsets, "_salt", lambda words: np.zeros(words, np.uint64))
    assert bitsets.first_of_equals(conditions, members, Monitor()).tolist() == [0, 1, 2]


def test_products_are_compared_without_rounding_or_overflow():
    less, big = njit(lambda a, b, c, d: product_less(a, b, c, d)), 2**52
    assert less(big - 1, big + 1, big, big)
    assert not less(big, big, big - 1, big + 1)
    assert not less(big, 6, 2 * big, 3)


def test_floats_stand_for_their_simplest_fractions():
    assert simplest_fraction(0.07) == Fraction(7, 100)
    assert simplest_fraction(1 / 3) == Fraction(1, 3)
    units, unit = whole_weights(np.array([0.37, 1 / 3, 2.0]))
    assert [int(count) * unit for count in units] == [Fraction(37, 100), Fraction(1, 3), 2]


@given(st.lists(st.floats(1e-30, 1e30), min_size=1, max_size=20))
def test_any_weights_become_whole_numbers_with_almost_no_error(weights):
    units, unit = whole_weights(np.array(weights))
    assert units.min() >= 1
    assert units.sum() <= 2**52 + len(weights)
    assert units * float(unit) == pytest.approx(weights, rel=0, abs=math.fsum(weights) * 2**-49)


def test_the_papers_lists_have_the_papers_counts(public, bank):
    # Not the distinct bit sets: the paper may name either of two antecedents with the same rows.
    catalogue = FRLLearner(miner=AntecedentMiner())._prepare(bank, lambda *_: None).rows.catalogue
    members = catalogue.antecedents.members
    sets = bitsets.build_bit_sets(catalogue.layout, catalogue.condition_bits, members, Monitor())
    index = {
        frozenset(str(catalogue.condition(at)) for at in row): n for n, row in enumerate(members)
    }
    tally, lists = new_tally(sets), public.load_json("bank-paper-lists.json")
    assert len(lists) == 17
    for published in lists:
        rows, left = sets.all_rows, np.array([5289, 39922])
        for rule in published["rules"][:-1]:
            antecedent = index[frozenset(f"{name} = {value}" for name, value in rule["if"].items())]
            recount(sets, tally, rows)
            counts = [tally.positives[antecedent], tally.negatives[antecedent]]
            assert counts == [rule["positives"], rule["negatives"]]
            rows, left = not_captured(sets, antecedent, rows), left - counts
        assert left.tolist() == [
            published["rules"][-1][side] for side in ("positives", "negatives")
        ]
