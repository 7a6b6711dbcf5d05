"""The figures travel with the list, and its pages keep text as text."""

import json
import pickle
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy.stats import binomtest

from orangecontrib.frl import FRLClassifier
from orangecontrib.frl._validation.validate import run_validation, validate
from tests.tables import AWKWARD, awkward_table, make_table, quick, rebuilt


@pytest.fixture(scope="module")
def result(heart):
    return validate(quick(max_rules=3), heart)


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_new_rows_come_first_and_a_plain_print_names_validate(heart, result):
    text = str(result.model)
    assert text.index("Of 1,000 new rows like these, about 459") < text.index("On its training")
    assert f"find {round(459 * result.sensitivity.value)} of them" in text
    assert "validate" not in text
    assert "validate(learner, data)" in str(quick(max_rules=3)(heart))


def test_a_learned_list_on_its_own_rows_says_so_first(heart, result):
    assert run_validation(result.model, heart).verdict.startswith("It learned from all 303 rows")


def test_json_and_pickles_keep_the_figures_and_an_edit_drops_them(heart, result):
    model = result.model
    document = json.loads(model.to_json())
    assert document["format"] == 3
    assert document["fit"]["validation"]["auc"] == result.auc._asdict()
    for saved in (FRLClassifier.from_json(model.to_json()), pickle.loads(pickle.dumps(model))):
        assert (str(saved), saved.to_html()) == (str(model), model.to_html())
    edited = FRLClassifier.from_rules(model.rules, heart)
    assert json.loads(edited.to_json())["format"] == 2
    assert "not been checked on new rows" in edited.to_html()


@pytest.mark.parametrize(
    "damage", [{"auc": {"value": 0.5, "low": 0.6, "high": 0.7}}, {"ppv": 1}, {"source": "x"}]
)
def test_damaged_figures_are_refused(result, damage):
    document = json.loads(result.model.to_json())
    document["fit"]["validation"] |= damage
    with pytest.raises(ValueError, match="damaged"):
        FRLClassifier.from_json(json.dumps(document))


def test_a_rules_interval_goes_by_the_rows_that_were_seen(heart):
    rules = ["thal != normal", "age >= 60"]
    plain = FRLClassifier.from_rules(rules, heart)
    survey = FRLClassifier.from_rules(rules, rebuilt(heart, W=np.full(303, 1500.0)))
    for model in (survey, FRLClassifier.from_json(survey.to_json())):
        assert np.array(model.intervals) == pytest.approx(np.array(plain.intervals))


def test_a_chosen_rules_interval_reaches_further_towards_the_overall_rate(heart, result):
    rules = result.model.rules
    wilson = np.array(
        [
            binomtest(int(one.positives), int(one.positives + one.negatives)).proportion_ci(
                method="wilson"
            )
            for one in rules
        ]
    )
    assert np.array(FRLClassifier.from_rules(rules, heart).intervals) == pytest.approx(wilson)
    further = np.sign((result.model.intervals - wilson).round(9))
    assert (further[0].tolist(), further[-1].tolist()) == ([-1, 0], [0, 1])


@pytest.mark.filterwarnings("ignore:Rule 2 .* captures no rows")
def test_a_rule_without_rows_may_have_any_rate():
    data = make_table({"x": [1, 1, 0, 0]}, [1, 0, 0, 0])
    assert FRLClassifier.from_rules(["x = 1", "x = 5"], data).intervals[1] == (0, 1)


def test_pages_stand_alone_and_names_stay_text():
    data, rival = awkward_table(), quick(max_rules=1)
    rival.name = "<script>alert(1)</script>"
    result = run_validation(quick(rule_cost=0), data, subgroups=AWKWARD, compare=rival, folds=2)
    model = result.model
    for source in (result.to_html(), result._repr_html_(), model.to_html(), model._repr_html_()):
        page = Page(source)
        assert all(name.replace('"', '""') in page.text or name in page.text for name in AWKWARD)
        assert all(str(rule) in page.text for rule in model.rules[:-1])
        assert not page.tags & {"script", "link", "img", "a", "iframe"}
        assert not page.attributes & {"href", "src"}
        assert "http" not in source
        assert source.isascii()
    assert rival.name in Page(result.to_html()).text
    assert result.to_html().count("<svg") == 2


def test_the_card_says_how_to_use_the_list_and_nothing_of_the_search(result):
    text = Page(result.model.to_html()).text
    for words in ("stop at the first rule that fits", "value is not known", "Of 1,000 new rows"):
        assert words in text
    assert "objective" not in text
