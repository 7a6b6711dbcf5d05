"""Each limit refuses with its remedy, before the work that it guards."""

import numpy as np
import pytest
import scipy.sparse as sp
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table

from orangecontrib.frl import AntecedentMiner, FRLLearner
from orangecontrib.frl._candidates import mining
from orangecontrib.frl._rows import limits as _limits
from tests.tables import rebuilt


def empty_table(rows, columns):
    domain = Domain(
        [ContinuousVariable(f"x{at}") for at in range(columns)], DiscreteVariable("y", ("a", "b"))
    )
    return Table.from_numpy(domain, sp.csr_matrix((rows, columns)), np.zeros(rows))


@pytest.mark.parametrize(
    ("rows", "columns", "settings", "message"),
    [
        (20_000_001, 1, {}, "20,000,001 rows.*20,000,000.*Data Sampler"),
        (2, 100_001, {}, "100,001 columns.*100,000.*Select Columns"),
        (1_000_000, 2001, {}, "cells.*Data Sampler"),
        (10, 200, {"max_antecedents": 10**9}, "1,000,000.*max_antecedents"),
        (1_000_000, 200, {"max_antecedents": 40_001}, "5 GB.*max_antecedents to 40,000"),
    ],
)
def test_a_table_past_a_limit_is_refused_before_mining(
    monkeypatch, rows, columns, settings, message
):
    monkeypatch.delattr(mining, "mine")
    data, miner = empty_table(rows, columns), AntecedentMiner(**settings)
    for function in (miner, FRLLearner(miner=miner)):
        with pytest.raises(ValueError, match=message):
            function(data)


def test_uneven_weights_count_against_the_memory_before_it_is_allocated(heart, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_BITS", 303 * 20_000)
    monkeypatch.delattr(mining, "build_bit_sets")
    with pytest.raises(ValueError, match="max_antecedents"):
        FRLLearner()(rebuilt(heart, W=np.random.default_rng(0).random(303)))


def test_a_large_max_antecedents_is_fine_where_few_are_possible():
    assert not AntecedentMiner(max_antecedents=10**12)(Table("titanic")).screened
