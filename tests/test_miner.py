import itertools
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from Orange.data import TimeVariable

from orangecontrib.frl import AntecedentMiner
from orangecontrib.frl._candidates.cuts import cut_points
from orangecontrib.frl._lists.conditions import cut_text
from orangecontrib.frl._rows.training import Histogram
from orangecontrib.frl.core import conjunctions as mining
from tests.reference import covered, exact, plain_rows, read_cut
from tests.tables import DAY, fitted, make_table, mixed_table, quick, tiny_table


@pytest.fixture(params=["bitset", "fpgrowth"])
def method(request):
    if request.param == "fpgrowth":
        pytest.importorskip("mlxtend")
    return request.param


def texts(antecedents):
    return [str(antecedent) for antecedent in antecedents]


def test_the_bank_data_has_271_antecedents(bank, method):
    found = AntecedentMiner(method=method)(bank)
    assert len(found) == 271
    assert found == AntecedentMiner()(bank)


@pytest.mark.parametrize("seed", range(12))
def test_exactly_the_conjunctions_with_enough_support_are_mined(seed, method):
    data = tiny_table(seed, weighted=seed % 2)
    length, support = 1 + seed % 4, (0.1, 0.2, 0.5)[seed % 3]
    rows, weights = plain_rows(data), [*map(exact, data.W)] if seed % 2 else [1] * len(data)

    def counts(tests):
        hits = [all(row[name] == value for name, value in tests) for row in rows]
        return [sum(np.compress(hits & (y == data.Y), weights), Fraction()) for y in (1, 0)]

    expected = {}
    for size in range(1, length + 1):
        for variables in itertools.combinations(data.domain.attributes, size):
            for tests in itertools.product(*([(v.name, x) for x in v.values] for v in variables)):
                if any(
                    c >= exact(support) * t for c, t in zip(counts(tests), counts(()), strict=True)
                ):
                    text = " AND ".join(f"{name} = {value}" for name, value in tests)
                    expected[text] = [*map(float, counts(tests))]
    found = AntecedentMiner(support, length, method=method)(data)
    assert {str(one): [one.positives, one.negatives] for one in found} == expected


@pytest.mark.parametrize("numeric", ["thresholds", "intervals"])
def test_printed_conditions_give_the_reported_counts(numeric, method):
    data = mixed_table(rows=120, missing=0.2)
    settings = {"numeric": numeric, "negations": True, "cuts": 3, "max_length": 3}
    found, rows = AntecedentMiner(method=method, **settings)(data), plain_rows(data)
    assert found == AntecedentMiner(**settings)(data)
    assert len(set(texts(found))) == len(found)
    assert {"size is missing", "colour ≠ red", "colour ≠ blue AND colour ≠ red"} <= {*texts(found)}
    assert any("≤ size <" in text for text in texts(found))
    for one in found:
        classes = data.Y[list(covered(one.conditions, rows))]
        assert (one.positives, one.negatives) == (classes.sum(), (1 - classes).sum())


def test_intervals_are_disjoint_and_cover_every_value():
    data = mixed_table()
    found = AntecedentMiner(0.01, 1, "intervals", cuts=4)(data)
    bins = [covered(a.conditions, plain_rows(data)) for a in found if "size" in str(a)]
    assert len(bins) == 5
    assert sorted(itertools.chain(*bins)) == list(range(len(data)))


def test_exactly_the_least_support_is_enough(method):
    column = ["a"] * 7 + ["b"] * 6 + ["c"] * 187
    data = make_table({"x": column, "z": column}, [1] * 100 + [0] * 100)
    found = texts(AntecedentMiner(0.07, method=method)(data))
    assert {"x = a", "x = a AND z = a"} <= set(found)
    assert "x = b" not in found


def test_of_equal_antecedents_the_search_uses_the_simplest():
    column = ["a"] * 10 + ["b"] * 10
    data = make_table({"x": column, "z": column}, [1] * 10 + [0] * 10)
    assert str(fitted(quick(miner=AntecedentMiner(negations=True)), data).rules[0]) == "x = a"


def test_screening_keeps_the_best_and_says_so(heart, method):
    everything = AntecedentMiner(cuts=2)(heart)
    with pytest.warns(UserWarning, match="screened"):
        kept = AntecedentMiner(cuts=2, max_antecedents=40, method=method)(heart)
    rows = plain_rows(heart)

    def correlation(antecedent):
        return np.corrcoef(np.isin(range(303), [*covered(antecedent.conditions, rows)]), heart.Y)[
            0, 1
        ]

    assert (len(kept), kept.screened, everything.screened) == (40, True, False)
    assert set(sorted(everything, key=correlation)[-15:]) <= set(kept) <= set(everything)


def test_too_many_candidates_are_screened_before_counting(heart, monkeypatch):
    monkeypatch.setattr(mining, "_candidate_budget", lambda limit: 45)
    with pytest.warns(UserWarning, match="screened"):
        found = AntecedentMiner()(heart)
    assert len({c for one in found if len(one.conditions) == 2 for c in one.conditions}) == 10


def test_fpgrowth_without_mlxtend_names_the_remedy(heart, monkeypatch):
    monkeypatch.setitem(sys.modules, "mlxtend.frequent_patterns", None)
    with pytest.raises(ImportError, match=r"mlxtend.*bitset"):
        AntecedentMiner(method="fpgrowth")(heart)


def test_the_table_and_the_matching_rows(heart):
    found = AntecedentMiner(max_length=1)(heart)
    at = texts(found).index("gender = male")
    row = found.to_table()[at]
    assert (row["Antecedent"].value, row["Positives"], row["Negatives"]) == (
        "gender = male",
        114,
        92,
    )
    assert (row["Positive support"], row["Proportion"]) == (114 / 139, 114 / 206)
    assert found.matching(heart, [at]).sum() == 206


def test_a_zero_one_column_has_one_cut():
    assert texts(AntecedentMiner()(make_table({"x": [0, 1] * 5}, [0, 1] * 5))) == ["x ≥ 1", "x < 1"]


def counted(cells):
    values, rows = np.unique(cells[~np.isnan(cells)], return_counts=True)
    return Histogram(values, np.array([rows, 0 * rows]), 1)


def test_cuts_are_round_and_spread_past_a_heavy_value():
    even = np.linspace(0, 99.9, 1000)
    assert cut_points(counted(even), 4, False) == [20, 40, 60, 80]
    for heavy in (0, 100):
        cells = np.append(even, np.full(4000, heavy))
        assert len(cut_points(counted(cells), 5, False)) == 5


@pytest.mark.parametrize("centre", [1e-9, 1.7e9, -3.0, 0.0])
def test_extreme_numbers_give_cuts_that_print_differently(centre):
    cells = centre + np.arange(100) * max(abs(centre), 1e-300) * 1e-12
    cells[:2] = -np.inf, np.inf
    cuts = cut_points(counted(cells), 7, False)
    assert len({cut_text(cut, "number") for cut in cuts}) == 7


@given(
    st.lists(st.floats(), max_size=30),
    st.integers(1, 9),
    st.sampled_from(["number", "date", "time"]),
)
def test_a_cut_means_what_it_prints_and_splits_the_column(cells, count, kind):
    cells = np.array(cells, float)
    cuts = cut_points(counted(cells), count, kind != "number")
    assert len(cuts) <= count
    for cut in cuts:
        assert read_cut(cut_text(cut, kind)) == cut
        assert np.isfinite(cut)
        assert (cells < cut).any()
        assert (cells >= cut).any()


@pytest.mark.parametrize(
    ("parts", "cells", "expected"),
    [
        ({"have_date": 1}, [18200 * DAY, 18300 * DAY], "t ≥ 2020-01-01"),
        ({"have_date": 1}, [-20000 * DAY, -19999 * DAY], "t ≥ 1915-04-01"),
        ({"have_date": 1, "have_time": 1}, [DAY + 35000, DAY + 37000], "t ≥ 1970-01-02 10:00:00"),
        ({}, [52, 53], "t ≥ 53"),
        ({"have_time": 1}, [35000, 37000], "t ≥ 10:00:00"),
    ],
)
def test_dates_print_as_dates(parts, cells, expected):
    data = make_table({TimeVariable("t", **parts): cells}, [0, 1])
    assert texts(AntecedentMiner()(data))[0] == expected


@pytest.mark.parametrize("negations", [False, True])
def test_a_different_value_in_each_row_gives_no_rule_and_no_memory_spike(negations):
    rows = 100_000
    data = make_table({"id": [f"r{at}" for at in range(rows)]}, np.arange(rows) % 2)
    tracemalloc.start()
    found = AntecedentMiner(negations=negations)(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found) == 0
    assert peak < 1000 * rows
