"""Columns whose rules will not mean on new rows what they meant here."""

import numpy as np
import pytest
from Orange.data import TimeVariable

from orangecontrib.frl import ChecklistLearner, FRLLearner, RiskListLearner
from tests.tables import DAY, make_table, notices, quick

ROWS = 400
RANDOM = np.random.default_rng(0)
DAYS = np.datetime64("2021-01-01") + RANDOM.integers(900, size=ROWS)
DIGITS = np.array([int(str(day).replace("-", "")) for day in DAYS])
NOISE, CHANCES = RANDOM.random((2, ROWS))
learners = pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner, FRLLearner])


def notices_on(name, cells, learner=FRLLearner):
    """Where low values are risky."""
    positive = np.where(cells < np.median(cells), 0.6, 0.1) > CHANCES
    return notices(quick(learner), make_table({name: cells, "x": NOISE}, positive))


def drawn(values):
    return np.random.default_rng(1).choice(values, ROWS)


@learners
def test_a_rule_on_a_date_expires(learner):
    text = notices_on(TimeVariable("opened", have_date=1), DAYS.astype(int) * float(DAY), learner)
    assert "expires: no row with a later date can meet 'opened < 202" in text
    assert "Use a length of time" in text


@pytest.mark.parametrize(
    ("name", "cells"),
    [("a", DIGITS), ("period", DIGITS // 100), ("timestamp", DAYS.astype(int) * DAY)],
)
def test_dates_typed_as_numbers_are_named(name, cells):
    assert f"'{name}' holds dates typed as numbers" in notices_on(name, cells)


def test_a_year_expires_too():
    assert "expires" in notices_on("signup_year", DIGITS // 10_000)


@learners
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("staff_code", range(101, 131)),
        ("branch", range(1, 21)),
        ("Branch Number", range(10, 400, 10)),
        ("BRANCHID", range(1, 30)),
    ],
)
def test_a_code_that_is_cut_is_named(learner, name, values):
    assert f"cuts '{name}' like a quantity" in notices_on(name, drawn(values), learner)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("staff", RANDOM.geometric(0.2, ROWS)),
        ("number of staff", drawn(range(1, 50))),
        ("days_in_hospital", drawn(range(1, 15))),
        ("amount paid", drawn(range(36_000, 49_000))),
        (TimeVariable("clock", have_time=1), drawn(range(DAY))),
    ],
)
def test_a_quantity_is_left_in_peace(name, cells):
    assert notices_on(name, cells) == ""


@learners
@pytest.mark.parametrize("gap", [np.nan, 0])
def test_a_fee_that_nearly_only_leavers_have_gives_the_class_away(learner, gap):
    left = CHANCES < 0.3
    fee = np.where(left & (NOISE > 0.1), drawn(range(10, 99)), gap)
    data = make_table({"fee": fee, "tenure": DIGITS % 100}, left)
    assert "'fee' alone gives the class away" in notices(quick(learner), data)
