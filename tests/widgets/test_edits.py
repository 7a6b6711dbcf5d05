"""The editor's values, which need no window."""

import pytest

from orangecontrib.frl import FRLClassifier
from orangecontrib.frl.widgets._editing.differences import differences, summary
from orangecontrib.frl.widgets._editing.draft import Draft
from orangecontrib.frl.widgets._editing.edits import Move, Splice

RULES = ["age ≥ 60 AND gender = male", "thal = normal", "max HR < 150"]


@pytest.fixture
def draft_of(heart):
    return lambda *rules: Draft.of(FRLClassifier.from_rules(rules, heart))


def texts(draft):
    return list(map(str, draft.now.entries))


pytestmark = pytest.mark.filterwarnings("ignore:(Rule|The else).* (rises|captures no rows)")


def test_an_edit_makes_a_new_draft_and_leaves_the_old(draft_of):
    draft, added = draft_of(*RULES), draft_of("age < 40").now.entries
    assert texts(Move(0, 2).applied(draft)) == [*RULES[1:], RULES[0]]
    assert texts(Splice(1, 0, added).applied(draft)) == [RULES[0], "age < 40", *RULES[1:]]
    assert texts(Splice(1, 2, added).applied(draft)) == [RULES[0], "age < 40"]
    assert draft == draft_of(*RULES)


@pytest.mark.parametrize(
    ("rules", "marks", "words"),
    [
        (["gender = male AND age ≥ 60", *RULES[1:]], ["", "", ""], "another order"),
        ([RULES[2], *RULES[:2]], ["moved", "", ""], "another order"),
        (["age ≥ 65 AND gender = male", *RULES[1:]], ["was age ≥ 60", "", ""], "1 changed"),
        (
            [RULES[0], "cholesterol ≥ 300", "max HR < 150 AND age ≥ 50"],
            ["", "new", "narrowed"],
            "1 new, 1 changed, 1 gone; without 'thal'; with 'cholesterol'",
        ),
    ],
)
def test_differences_are_put_in_words(draft_of, rules, marks, words):
    before, after = draft_of(*RULES).now, draft_of(*rules).now
    assert differences(before, after).marks == marks
    assert summary(before, after) == words
