import html
import json
import pickle
import re

import numpy as np
import pytest

from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner, validate
from tests.exports.engines import ENGINES, opened
from tests.exports.running import run_python
from tests.exports.test_exports import run_sql
from tests.published_scores import NUMBERS, SCORES, curb_65, news2, patients, wells
from tests.tables import make_table, printed


@pytest.fixture(scope="module", params=SCORES, ids=lambda one: one.__name__)
def typed(request):
    """The model, its table and rows, and each row's points and level by the definition."""
    (signs, rules), (rows, data) = SCORES[request.param], patients(request.param)
    points, levels = map(list, zip(*map(request.param, rows), strict=True))
    assert set(levels) == set(range(len(rules) + 1))
    return (
        FRLClassifier.from_signs(signs, data, rules=rules, target="yes"),
        data,
        rows,
        points,
        levels,
    )


def test_a_typed_score_and_its_copies_give_the_points_and_level_of_its_definition(typed):
    model, data, _, points, levels = typed
    for one in (
        model,
        FRLClassifier.from_json(model.to_json()),
        pickle.loads(pickle.dumps(model)),
        FRLClassifier.from_rules(str(model), data, target="yes"),
        FRLClassifier.from_rules(model.to_markdown(), data, target="yes"),
    ):
        assert (one.points(data).tolist(), one.rule_index(data).tolist()) == (points, levels)
        assert one.signs == model.signs
    assert (model.points(data).dtype.kind == "i") == all(one % 1 == 0 for one in points)
    assert json.loads(model.to_json())["format"] == 4
    card = html.unescape(re.sub("<.*?>", "", model.to_html()))
    assert all(
        f"{rule.probability:.1%}" in card for rule in model.rules if 0 < rule.probability < 1
    )
    assert all(str(rule) in card for rule in model.rules[:-1] if "points" not in str(rule))


def test_python_and_standard_sql_agree_with_the_definition(typed):
    model, _, rows, _, levels = typed
    expected = [model.rules[at].probability for at in levels]
    assert run_python(model.to_python(), rows) == expected
    assert run_sql(model.to_sql(), rows) == pytest.approx(expected)


@pytest.fixture(scope="module", params=ENGINES)
def engine(request):
    with opened(request.param) as one:
        yield one


def test_each_engine_agrees_with_the_definition(engine, typed):
    model, _, rows, _, levels = typed
    columns = {"id": ("integer", list(range(150)))} | {
        name: ("double" if name in NUMBERS else "text", [row[name] for row in rows[:150]])
        for name in rows[0]
    }
    engine.store("ward", columns)
    found = engine.ask(model.to_sql(dialect=engine.dialect, table=[engine.schema, "ward"]))
    assert [row[-3] - 1 for row in sorted(found)] == levels[:150]


def test_a_missing_value_fails_its_own_condition_only():
    gap = np.nan
    data = make_table({"a": [1, gap, gap, 1, 0], "b": [gap, 1, gap, 1, 0]}, [1, 0, 0, 1, 0])
    model = FRLClassifier.from_signs(
        {"a > 0 or b > 0": 1, "a > 0 and b > 0": 2}, data, rules="points >= 1"
    )
    assert model.points(data).tolist() == [1, 1, 0, 3, 0]


@pytest.mark.parametrize(
    ("signs", "rules", "message"),
    [
        ({"age > 1 and urea > 7 or pulse > 9": 1}, None, "mixes 'and' with 'or'.*brackets"),
        ({"(age > 1 or urea > 7": 1}, None, "closing"),
        ({"age > 1 or uria > 7": 1}, None, "no column 'uria'. The nearest is 'urea'"),
        ({"age > 60": 0.3}, None, "'age > 60' must be a multiple of a half"),
        ({"age > 60": 2}, ["points >= 2 and urea > 7"], "red flag on a line of its own"),
        ({"age > 60": 2}, ["points < 2"], "points >= "),
    ],
)
def test_a_mistake_is_named(signs, rules, message):
    with pytest.raises(ValueError, match=message):
        FRLClassifier.from_signs(signs, patients(curb_65, 50)[1], rules=rules)


def test_a_checklist_is_learned_around_joined_half_and_negative_signs():
    data = patients(wells)[1]
    keep = {"immobile days >= 3 or surgery = yes": 1.5, "DVT signs = no": -3}
    model = ChecklistLearner(keep=keep)(data)
    assert set(FRLClassifier.from_signs(keep, data, rules="points >= 0").signs) < set(model.signs)
    assert "PE likeliest = yes" in [str(sign.condition) for sign in model.signs]
    rates = [rule.proportion for rule in model.rules]
    assert rates == sorted(rates, reverse=True)
    assert rates[0] > 0.8 > 0.35 > rates[-1]


def test_a_risk_list_keeps_a_rule_with_or_and_counts_it_whole():
    rows, data = patients(curb_65)
    model = RiskListLearner(keep="systolic < 90 or diastolic <= 60", max_rules=1)(data)
    assert printed(model) == ["systolic < 90 OR diastolic ≤ 60"]
    met = sum(row["systolic"] < 90 or row["diastolic"] <= 60 for row in rows)
    assert model.rules[0].positives + model.rules[0].negatives == met


@pytest.mark.filterwarnings("ignore:Its probabilities were counted")
def test_suggestions_keep_the_red_flags_and_validate_takes_the_score():
    data, (signs, rules) = patients(news2)[1], SCORES[news2]
    model = FRLClassifier.from_signs(signs, data, rules=rules)
    assert validate(model, data).auc.low > 0.75
    (changed,) = model.suggestions(data, 0, count=1)
    assert changed.signs[1:] == model.signs
    assert printed(changed)[0] == printed(model)[2]
