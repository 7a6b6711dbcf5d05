import numpy as np
import pytest
from Orange.data import Table, TimeVariable
from Orange.preprocess import Discretize, Normalize

from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from tests.exports.running import with_notices
from tests.tables import make_table, mixed_table, printed, quick, summary

from_rules, from_signs = FRLClassifier.from_rules, FRLClassifier.from_signs


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("size>=60 and colour==red", "size ≥ 60 AND colour = red"),
        ("IF size <= 60.0 THEN yes", "size ≤ 60"),
        ("2. else if size > 6e1 AND colour != 'red'", "size > 60 AND colour ≠ red"),
        ("40 < size <= 60", "40 < size ≤ 60"),
        ("60 > size", "size < 60"),
        ("(size > 50) and (colour = red)", "size > 50 AND colour = red"),
        ("IF((size>50)AND(colour in (red, blue)))", "size > 50 AND colour in {red, blue}"),
        ("size between 40 and 60 and colour IS NULL", "40 ≤ size ≤ 60 AND colour is missing"),
        ("day BETWEEN '2021-01-01' AND '2021-06-01'", "2021-01-01 ≤ day ≤ 2021-06-01"),
        ("(size is not null)", "size is not missing"),
        ('"colour" not in (red,green)', "colour not in {red, green}"),
        ("day < 2021-03-01T12:00+02:00\r\n", "day < 2021-03-01 10:00:00"),
        ("size IS NOT MISSING & colour is blue", "size is not missing AND colour = blue"),
    ],
)
def test_rules_as_people_type_them(typed, shown):
    assert printed(with_notices(from_rules, typed, mixed_table())) == [shown]


def test_a_typed_sign_keeps_its_meaning_at_the_cut():
    data = make_table({"x": [1, 2, 3]}, [0, 1, 1])
    with pytest.warns(UserWarning):
        counts = [
            from_rules(f"x {sign} 2", data).rule_index(data).tolist()
            for sign in (">", ">=", "<", "<=")
        ]
    assert counts == [[1, 1, 0], [1, 0, 0], [0, 1, 1], [0, 0, 1]]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("sise >= 60", "no column 'sise'.*nearest is 'size'"),
        ("size >= 60 and color = red", "no column 'color'.*nearest is 'colour'"),
        ("sizes >= 60", "no column 'sizes'.*nearest is 'size'"),
        ("colour = Redd", "no value 'Redd'.*nearest is 'red'"),
        ("colour = reddish and size > 3", "no value 'reddish'.*nearest is 'red'"),
        ("colour in {red, gren}", "no value 'gren'.*nearest is 'green'"),
        ("colour in {red", "closing"),
        ("size >= 6O", "'size' needs a number.*'6O'.*nearest is 60"),
        ("size >= 54,5", "'54,5'.*nearest is 54.5"),
        ("size >= 1,200", "'1,200'.*nearest is 1200 or 1.200"),
        ("size >= 60kg", "'60kg'.*nearest is 60\\."),
        ("size >= nan", "'nan' is not one"),
        ("day >= 2022", "needs a date.*nearest is 2022-01-01"),
        ("day >= 31/01/2022", "nearest is 2022-01-31"),
        ("colour >= 3", "'colour' is categorical"),
        ("size in {1, 2}", "'size' is not categorical"),
        ("(size > 1", "closing \\)"),
        ("size > 1)", "comes '\\)'"),
        ("not (size > 1)", "cannot start with 'not'"),
        ("size not between 1 and 2", "After 'size' comes 'not between"),
        ("colour between 1 and 2", "'colour' is categorical"),
        ("y = yes", "is the class"),
        ("remark = a", "meta.*Select Columns"),
        ("size", "After 'size' comes nothing"),
        ("else\nsize > 1", "else must come last"),
        ("size > 9\nELSE 10%\nsize > 1", "else must come last"),
        ("__import__('os').getcwd() > 1", "no column '__import__"),
        ("size > 1\n" * 201, "200 rules"),
        (" and ".join(["size > 1"] * 21), "20 conditions"),
        ("x" * 100_001, "100,000 characters"),
        ([3], "must be text"),
        (None, "must be text"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_is_named_with_the_nearest_right_thing(typed, message):
    with pytest.raises(ValueError, match=message):
        from_rules(typed, mixed_table())


def test_a_rule_that_rises_or_captures_nothing_is_reported_and_the_list_still_falls():
    data = make_table({"x": [*"aaaabbbbcccc"]}, [1, 1, 0, 0, 1, 1, 1, 0, 1, 0, 0, 0])
    with pytest.warns(UserWarning):
        model = from_rules(["x = a", "x = b", "x = a"], data)
    assert summary(model) == [
        ("x = a", 0.625, 2, 2),
        ("x = b", 0.625, 3, 1),
        ("x = a", 0.25, 0, 0),
        ("otherwise", 0.25, 1, 3),
    ]
    assert "Rule 3 (x = a) captures no rows" in model.notices[0]
    assert "Rule 2 (x = b) rises" in model.notices[1]


def test_a_proven_list_that_is_recounted_claims_no_proof():
    titanic = Table("titanic")
    proven = quick(effort=1)(titanic)
    model = from_rules(proven.rules, titanic)
    assert (proven.optimal, model.optimal, model.lower_bound) == (True, False, 0)
    assert summary(model) == summary(proven)
    assert "proven" not in str(model)


def test_rules_are_refreshed_on_a_population_that_lacks_a_value():
    model = from_rules("x in {a, b}", make_table({"x": [*"abc"]}, [1, 1, 0]))
    with pytest.warns(UserWarning, match="'b'"):
        assert (
            from_rules(model.rules, make_table({"x": [*"aac"]}, [1, 0, 0])).rules[0].proportion
            == 0.5
        )


def test_bins_and_codes_read_plainly_and_are_read_back(heart):
    binned = Discretize()(heart)
    first, *_, last = binned.domain["age"].values
    rules = [f"age = {last}", f"age != {first}"]
    model = from_rules(rules, binned)
    assert printed(model) == [f"age {last}", f"age not {first}"]
    assert from_rules(str(model).replace("≥", ">="), binned).rules == model.rules
    data = make_table({"history": ["1.0", "0.0"], TimeVariable("t"): [53, 7]}, [1, 0])
    assert printed(from_rules("history = 1 and t >= 53", data)) == ["history = 1 AND t ≥ 53"]


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("tier in {tin, gold}", ("tin", "gold")),
        ("tier in ( gold,tin )", ("gold", "tin")),
        ('tier in {tin, " gold"}', ("tin", " gold")),
        ("tier = gold", ("gold",)),
        ("tier=tin then", ("tin then",)),
    ],
)
def test_an_exact_name_wins(typed, named):
    data = make_table({"tier": ["gold", " gold", "gold ", "tin", "tin then"]}, [1, 0, 0, 1, 0])
    (condition,) = with_notices(from_rules, typed, data).rules[0].conditions
    assert condition.named_values == named
    assert with_notices(from_signs, {typed: 1}, data).signs[0].condition == condition


@pytest.mark.parametrize(
    "typed",
    ["IF age > 50 THEN 0.9", "age > 50\nELSE 0.9", "age > 50: 2\nIF points >= 2 THEN 0.9"],
)
def test_a_typed_probability_is_not_dropped_in_silence(heart, typed):
    with pytest.warns(UserWarning, match="'0.9', is not used: the probabilities are counted anew"):
        model = from_rules(typed, heart)
    assert model.rules[0].probability == heart.Y[heart.get_column("age") > 50].mean()


def test_signs_and_levels_are_typed_as_rules_are(heart):
    signs = ["(age between 40 and 60): 2", "ADD thal IS NULL: 1", "max HR < 150"]
    with pytest.warns(UserWarning, match="'0.9', is not used"):
        model = from_signs(signs, heart, rules="IF (points > 2) THEN 0.9\nELSE")
    assert list(map(str, model.signs)) == [
        "40 ≤ age ≤ 60: 2",
        "thal is missing: 1",
        "max HR < 150: 1",
    ]
    assert printed(model) == ["points ≥ 3"]


@pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
def test_rules_on_scaled_columns_keep_their_rows_on_raw_ones(heart, learner):
    numeric = heart[:, ["age", "max HR", "ST by exercise", "diameter narrowing"]]
    model = learner(preprocessors=Normalize())(numeric)
    twins = [from_rules(model.rules, numeric)]
    if model.signs:
        twins.append(from_signs(model.signs, numeric, rules=model.rules))
    for twin in twins:
        assert np.array_equal(twin.rule_index(numeric), model.rule_index(numeric))
    with pytest.raises(ValueError, match="as a preprocessor changed it, but here it is raw"):
        learner(keep=model.signs or model.rules[:1])(numeric)


class TestSuggestions:
    @pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
    def test_a_saved_model_remembers_its_directions(self, learner):
        random = np.random.default_rng(0)
        x, z = random.integers(0, 100, (2, 600))
        data = make_table({"x": x, "z": z}, random.random(600) < abs(x - 50) / 80 + (z > 50) / 3)

        def falls_with_x(directions):
            learned = with_notices(learner(directions=directions), data)
            model = FRLClassifier.from_json(learned.to_json())
            found = [one for new in model.suggestions(data, 0) for one in list_of(new).conditions]
            assert found
            return any(one.variable == "x" and one.high is not None for one in found)

        assert falls_with_x(None) and not falls_with_x({"x": "higher"})

    @pytest.mark.parametrize("replace", [False, True])
    def test_they_differ_at_one_position_and_come_best_first(self, heart, replace):
        model = from_rules(["major vessels colored >= 2", "age > 58"], heart, weight=2)
        found, old = model.suggestions(heart, 1, replace=replace, count=5), printed(model)
        assert len({printed(one)[1] for one in found}) == 5
        assert all(printed(one)[:1] + printed(one)[2:] == old[: 2 - replace] for one in found)
        objectives = [one.objective for one in found]
        assert objectives == sorted(objectives)
        assert objectives[0] < model.objective - 0.05
        assert not any(one.notices or one.optimal or one.weight != 2 for one in found)

    def test_the_first_rule_of_an_empty_list_is_the_true_one(self):
        data = mixed_table()
        sharp = make_table({"a": data.X[:, 1], "b": data.X[:, 2]}, data.X[:, 1] > 55)
        best = from_rules([], sharp).suggestions(sharp, 0)[0]
        assert np.array_equal(best(sharp), sharp.Y)

    def test_a_wrong_position_is_refused(self, heart):
        model = quick(RiskListLearner)(heart)
        for position, replace in ((-1, False), (4, False), (3, True)):
            with pytest.raises(ValueError, match="position must"):
                model.suggestions(heart, position, replace=replace)
