"""Categories that have an order: by their names, or by a direction."""

import numpy as np
import pytest

from orangecontrib.frl import ChecklistLearner, RiskListLearner
from orangecontrib.frl._candidates.value_sets import in_order
from tests.tables import columns_of, fitted, make_table, printed, rebuilt

STAGES = [f"T{at}" for at in range(6)]
guarded = pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])


def staged(seed, steps=STAGES, risks=None, rows=300):
    random = np.random.default_rng(seed)
    stage, smoker = random.integers(len(steps), size=rows), random.integers(2, size=rows)
    risks = np.array(risks or np.linspace(0.05, 0.55, len(steps)))
    columns = {"stage": np.array(steps)[stage], "smoker": [*map(str, smoker)]}
    return make_table(columns, random.random(rows) < risks[stage] + 0.2 * smoker)


@pytest.mark.parametrize(
    "text",
    [
        "T0|T1|T2|T10",
        "<5|5-9|10-14|>20",
        "under 18|18-24|25-64|65+",
        "I|IIA|IIB|III|IV",
        "$0-$499|$500-$999|$1,000-$4,999",
        "-5 to -1|0 to 4|5 to 9",
    ],
)
def test_steps_are_put_in_order(text):
    steps = tuple(text.split("|"))
    assert in_order(sorted([*steps, "unknown"], reverse=True)) == steps


@pytest.mark.parametrize("text", ["red|green|blue", "A1|B2|C3", "T1|T2"])
def test_other_values_have_none(text):
    assert in_order(text.split("|")) == ()


@pytest.mark.parametrize("steps", [STAGES, ["<5", "5-9", "10-14", "15-19", ">20"]])
@pytest.mark.parametrize("seed", range(3))
def test_unasked_a_set_of_steps_is_a_run_of_neighbours(seed, steps):
    model = fitted(RiskListLearner(), staged(seed, steps))
    sets = [one for rule in model.rules for one in rule.conditions if one.variable == "stage"]
    assert sets
    for one in sets:
        met = [(step in one.named_values) != one.negated for step in steps]
        assert (np.diff(np.flatnonzero(met)) == 1).all()


def test_rows_that_disagree_with_the_steps_keep_their_set():
    data = staged(0, risks=[0.7, 0.02, 0.7, 0.02, 0.02, 0.02], rows=900)
    assert "stage in {T0, T2}" in " ".join(printed(RiskListLearner()(data)))


@guarded
@pytest.mark.parametrize("seed", range(3))
def test_with_directions_a_later_value_never_lowers_a_probability(learner, seed):
    data = staged(seed, risks=[0.1, 0.4, 0.05, 0.6, 0.4, 0.7])
    model = learner(directions={"stage": "higher", "smoker": "higher"})(data)
    assert columns_of(model) == {"stage", "smoker"}
    for step in ([1, 0], [0, 1]):
        later = rebuilt(data, X=np.minimum(data.X + step, [5, 1]))
        assert (model(later, 1)[:, 1] >= model(data, 1)[:, 1]).all()


@guarded
def test_a_direction_that_the_rows_contradict_is_named(learner):
    model = fitted(learner(directions={"stage": "lower", "smoker": "higher"}), staged(0))
    assert "'stage': its direction says that lower values are riskier" in model.notices[0]
    assert "smoker" not in "".join(model.notices)
