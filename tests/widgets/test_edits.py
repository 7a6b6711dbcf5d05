"""The editor's values, which need no window."""

from dataclasses import replace

import pytest
from Orange.util import dummy_callback

from orangecontrib.frl import FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl.widgets._editing import searches
from orangecontrib.frl.widgets._editing.differences import differences, summary
from orangecontrib.frl.widgets._editing.draft import Draft
from orangecontrib.frl.widgets._editing.edits import Allow, Delete, Move, Splice
from orangecontrib.frl.widgets._editing.saving import from_setting, to_setting
from orangecontrib.frl.widgets._editing.sheet import sheet_of
from orangecontrib.frl.widgets._editing.workbench import Workbench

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


def on(model):
    """The bench and the draft of an editor that has only this model."""
    return Workbench(model, model.original_data, None, model.target, model.weight), Draft.of(model)


def test_searches_keep_the_limits_of_the_lists_learner(heart):
    directions = {"max HR": "lower", "age": "higher"}
    learner = RiskListLearner(max_rules=3, max_conditions=1, min_captured=30, directions=directions)
    bench, draft = on(learner(heart))
    full = searches.the_rest(bench, draft, dummy_callback)
    assert (full.edit, "allows 3 rules" in full.note) == (None, True)

    draft = from_setting(to_setting(Splice(0, 2).applied(draft)))
    bench = replace(bench, source=None)
    for edit in (
        searches.the_rest(bench, draft, dummy_callback).edit,
        *searches.alternatives(bench, draft, dummy_callback).proposals,
        *searches.suggestions(0, False, bench, draft, dummy_callback).proposals,
    ):
        model = bench.counted(edit.applied(draft))
        assert 2 <= len(model.rules) - 1 <= 3
        assert dict(list_of(model).directions) == directions
        for rule in model.rules[:-1]:
            (condition,) = rule.conditions
            assert not str(condition).startswith(("max HR ≥", "age <"))
            assert rule.positives + rule.negatives >= 30


def test_a_person_may_overrule_a_direction_and_is_told(heart, draft_of):
    bench, draft = on(RiskListLearner(directions={"age": "higher"})(heart))
    draft = Splice(0, 6, draft_of("age < 40").now.entries).applied(draft)
    sheet = sheet_of(draft, bench)
    assert "against the direction that its learner has for 'age'" in sheet.notices[0]
    assert not list_of(sheet.model).directions
    assert "age < 40" in texts(searches.the_rest(bench, draft, dummy_callback).edit.applied(draft))


def test_a_deleted_rule_stays_out_of_searches_until_it_is_allowed_again(heart):
    def columns_after(edit, draft):
        return [entry.columns for entry in edit.applied(draft).now.entries]

    bench, start = on(RiskListLearner(max_rules=4)(heart))
    top = start.now.entries[0]
    draft = from_setting(to_setting(Delete(0).applied(start)))
    rest = searches.the_rest(bench, draft, dummy_callback)
    assert len(columns_after(rest.edit, draft)) == 4
    for edit in (
        rest.edit,
        *searches.suggestions(0, False, bench, draft, dummy_callback).proposals,
    ):
        assert not any(top.columns <= columns for columns in columns_after(edit, draft))
    draft = Allow(top).applied(draft)
    assert top.columns in columns_after(searches.the_rest(bench, draft, dummy_callback).edit, draft)
