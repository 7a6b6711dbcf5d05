import html
import pickle

import numpy as np
import pytest
from Orange.data import ContinuousVariable

from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner, validate
from orangecontrib.frl._validation.tables import lines_of
from tests.exports.running import with_notices
from tests.tables import make_table

WORDS = {
    "title": "Ward score",
    "outcome": "a narrowed artery",
    "noun": "patients",
    "note": "Adults only.",
}
LABELS = {"thal": 'Scan: "thallium"', "major vessels colored": "Vessels (0–3)"}


@pytest.fixture(scope="module", params=[RiskListLearner, ChecklistLearner])
def plain(request, heart):
    return validate(request.param(max_columns=3, max_rules=3), heart, folds=2).model


@pytest.fixture
def worded(plain):
    actions = ["Admit, or else call", "Scan", "", "Send home"]
    return plain.with_wording(**WORDS, labels=LABELS).with_wording(actions=actions)


def test_the_words_show_in_all_that_a_person_reads(worded, heart):
    with pytest.warns(UserWarning, match="learned from"):
        report = validate(worded, heart).to_html()
    for text in (
        str(worded),
        worded.to_markdown(),
        worded.to_html(),
        worded.to_calculator(),
        report,
    ):
        for words in ("Ward score", "a narrowed artery", "patients", "Scan: ", "Send home"):
            assert words in text
        assert "new rows" not in text
    assert all("Adults only." in text for text in (str(worded), worded.to_html()))
    assert worded.ranked(heart).get_column("Action")[0] == "Admit, or else call"


def test_wording_changes_no_answer_and_is_saved_and_read_back(plain, worded, heart):
    assert np.array_equal(worded(heart, 1), plain(heart, 1))
    assert (worded.to_sql(table="t"), worded.to_python()) == (
        plain.to_sql(table="t"),
        plain.to_python(),
    )
    for copy in (FRLClassifier.from_json(worded.to_json()), pickle.loads(pickle.dumps(worded))):
        assert (str(copy), copy.to_html()) == (str(worded), worded.to_html())
    for text in (str(worded), worded.to_markdown()):
        assert (
            FRLClassifier.from_rules(text, heart).rule_index(heart).tolist()
            == plain.rule_index(heart).tolist()
        )
    blank = dict.fromkeys(WORDS, "") | {"labels": dict.fromkeys(LABELS, ""), "actions": []}
    assert worded.with_wording(**blank).to_json() == plain.to_json()


def test_an_action_stays_with_its_rule_or_is_reported_as_left_out(heart):
    model = FRLClassifier.from_rules(["thal != normal", "age >= 60"], heart)
    model = model.with_wording(title="Mine", actions=["Admit", "Scan", "Send home"])
    (changed,) = model.suggestions(heart, 0, replace=True, count=1)
    assert changed.to_table().get_column("Action").tolist() == ["", "Scan", "Send home"]
    assert "the actions 'Admit' have changed" in changed.notices[-1]
    assert str(changed).startswith("Mine\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"actions": ["one"]}, "1 texts, and the list has 4 rules"),
        ({"actions": "Admit"}, "must be a list"),
        ({"labels": {"thall": "Scan"}}, "The nearest is 'thal'"),
        ({"labels": {"age": "X", "thal": "X"}}, "both be called 'X'"),
        ({"title": 3}, "title must be a text"),
    ],
)
def test_bad_wording_is_named(plain, arguments, message):
    with pytest.raises(ValueError, match=message):
        plain.with_wording(**arguments)


def test_a_checklist_reads_in_whole_numbers_and_still_scores_a_fraction():
    columns = {"nodes": [0, 1, 2, 3, 4, 9], "flag": [0, 1] * 3, "smoker": ["no", "yes"] * 3}
    signs = {"nodes >= 1": 1, "nodes >= 2": 1, "nodes >= 4": 3, "flag >= 1": 1, "smoker = no": 3}
    data = make_table(columns, [0, 0, 1, 0, 1, 1])
    model = with_notices(
        FRLClassifier.from_signs, signs, data, rules=["points >= 8", "points >= 6"]
    )
    for line in ("0: 0 | 1: 1 | 2–3: 2 | 4 or more: 5", "0: 0 | 1: 1\n", "no: 3 | yes: 0"):
        assert line in str(model)
    assert all(
        text in html.unescape(model.to_html())
        for text in ("8 points or more", "6–7 points", "0–5 points")
    )
    again = with_notices(FRLClassifier.from_rules, str(model), data)
    assert again.signs == model.signs
    new = make_table({"nodes": [3.9, -1], "flag": [0.5, 2], "smoker": ["yes", "yes"]}, [0, 0])
    assert again.points(new).tolist() == [2, 1]


def test_the_gain_agrees_with_a_plain_recount(plain, heart):
    fees = np.random.default_rng(0).integers(0, 200, len(heart))
    data = heart.add_column(ContinuousVariable("fee"), fees)
    gains = sorted(
        (p * fee - 20 for p, fee in zip(plain(heart, 1)[:, 1], fees, strict=True)), reverse=True
    )
    calls = plain.ranked(data, value="fee", cost=20)
    assert calls.get_column("Expected gain") == pytest.approx([one for one in gains if one >= 0])
    assert calls.get_column("Probability") * calls.get_column("fee") - 20 == pytest.approx(
        gains[: len(calls)]
    )
    short = plain.ranked(data, value="fee", cost=20, limit=50, control=0.2)
    assert short.ids.tolist() == calls.ids[:50].tolist()
    assert [row["Control"].value for row in short].count("yes") == 10
    other = plain.ranked(data, value="fee", cost=20, limit=50, control=0.2, random_state=1)
    assert other.get_column("Control").tolist() != short.get_column("Control").tolist()
    assert len(plain.ranked(data, value=0, cost=1)) == len(plain.ranked(data[:0])) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"value": "major vessels colored"}, "is missing in 4 rows, first in row 167"),
        ({"value": -1}, "value must be a number of at least 0"),
        ({"value": "thal"}, "must be a numeric column"),
        ({"control": 10}, "control must be a number from 0 to 1"),
        ({"cost": 5}, "cost needs a value"),
    ],
)
def test_bad_terms_are_named(plain, heart, arguments, message):
    with pytest.raises(ValueError, match=message):
        plain.ranked(heart, **arguments)


def quarter(seed, rows=2000, slope=1.0, shift=0.0, older=0):
    random = np.random.default_rng(seed)
    age, fee = random.normal(size=(2, rows)).round(1)
    positive = random.logistic(size=rows) < slope * (1.2 * age + 0.6 * fee) - 1.5 + shift
    return make_table({"age": age + older, "fee": fee}, positive)


@pytest.mark.filterwarnings("ignore:The population has changed", "ignore:With only")
@pytest.mark.parametrize(
    ("later", "verdict", "changed", "moved"),
    [
        ({}, "It works as before.", None, []),
        (
            {"shift": 0.8},
            "It ranks as well as before, but the rates have moved.",
            "Observed risk",
            [],
        ),
        (
            {"older": 0.7},
            "It ranks as well as before, but the rates have moved.",
            "Specificity",
            ["age"],
        ),
        ({"slope": 0.4}, "It has got worse.", "AUC", []),
        ({"rows": 30}, "There are too few rows to tell whether it still works.", None, []),
    ],
)
def test_a_saved_list_says_whether_it_still_works(later, verdict, changed, moved):
    first = validate(ChecklistLearner(), quarter(0), folds=3)
    result = validate(FRLClassifier.from_json(first.model.to_json()), quarter(1, **later))
    assert (first.change, result.verdict[: len(verdict)]) == (None, verdict)
    lines = {line["Figure"]: line for line in lines_of(result.change)}
    assert (lines["AUC"]["Then"], lines["AUC"]["Now"]) == (first.auc, result.auc)
    assert (
        lines[changed]["Changed"] if changed else not any(one["Changed"] for one in lines.values())
    )
    assert result.change.attributes["Moved columns"] == moved
