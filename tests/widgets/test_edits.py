"""The editor's values, which need no window."""

from dataclasses import replace

import pytest
from Orange.preprocess import Normalize
from Orange.util import dummy_callback

from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl.widgets._editing import searches
from orangecontrib.frl.widgets._editing.differences import differences, summary
from orangecontrib.frl.widgets._editing.draft import Draft, from_setting, to_setting
from orangecontrib.frl.widgets._editing.edits import (
    Allow,
    Delete,
    Move,
    Splice,
    in_place_of,
    levels_in,
    whole_list,
)
from orangecontrib.frl.widgets._editing.overview import overview_of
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
    learner = RiskListLearner(max_rules=2, max_conditions=1, min_captured=30, directions=directions)
    bench, draft = on(learner(heart))
    full = searches.the_rest(bench, draft, dummy_callback)
    assert (full.edit, "allows 2 rules" in full.note) == (None, True)

    draft = from_setting(to_setting(Splice(0, 1).applied(draft)))
    bench = replace(bench, source=None)
    for edit in (
        searches.the_rest(bench, draft, dummy_callback).edit,
        *searches.alternatives(bench, draft, dummy_callback).proposals,
        *searches.suggestions(0, False, bench, draft, dummy_callback).proposals,
    ):
        model = bench.counted(edit.applied(draft))
        assert 1 <= len(model.rules) - 1 <= 2
        assert dict(list_of(model).fit.limits.directions) == directions
        for rule in model.rules[:-1]:
            (condition,) = rule.conditions
            assert not str(condition).startswith(("max HR ≥", "age <"))
            assert rule.positives + rule.negatives >= 30


def test_a_person_may_overrule_a_direction_and_is_told(heart, draft_of):
    bench, draft = on(RiskListLearner(directions={"age": "higher"})(heart))
    draft = Splice(0, 6, draft_of("age < 40").now.entries).applied(draft)
    overview = overview_of(draft, bench)
    assert "against the direction that its learner has for 'age'" in overview.notices[0]
    assert not list_of(overview.model).fit.limits.directions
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


@pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
def test_suggested_cuts_are_on_the_scale_of_the_preprocessor(heart, learner):
    bench, draft = on(learner(max_rules=1, preprocessors=[Normalize()])(heart))
    proposals = searches.suggestions(0, False, bench, draft, dummy_callback).proposals
    conditions = [one for edit in proposals for one in edit.added[0].conditions]
    cuts = [cut for one in conditions for cut in (one.low, one.high) if cut is not None]
    assert 0 < max(map(abs, cuts)) < 4


SIGNS = {"age ≥ 60": 2, "gender = male": 1, "thal = reversable defect": 3}


@pytest.fixture
def score(heart):
    return Draft.of(FRLClassifier.from_signs(SIGNS, heart, rules=["points >= 4", "points >= 2"]))


def test_a_persons_levels_stay_and_chosen_ones_follow_the_signs(score, heart):
    assert Delete(0).applied(score).now.levels == (4, 2)
    bench = Workbench(None, heart, None, "1")
    chosen = bench.levelled(levels_in("", score.now.signs, heart.domain).applied(score))
    assert Move(0, 2).applied(chosen).now.levels == chosen.now.levels != (4, 2)
    fewer = bench.levelled(Delete(0).applied(chosen))
    best = FRLClassifier.from_signs(dict(list(SIGNS.items())[1:]), heart, target="1")
    assert [f"points ≥ {n}" for n in fewer.now.levels] == list(map(str, best.rules[:-1]))
    for draft in (score, fewer):
        assert from_setting(to_setting(draft)) == draft


@pytest.mark.parametrize(
    ("at", "text", "first", "last", "levels"),
    [
        (0, "age >= 65", "age ≥ 65: 2", None, (4, 2)),
        (0, "age between 40 and 60: 4", "40 ≤ age ≤ 60: 4", None, (4, 2)),
        (3, "max HR < 140", None, "max HR < 140: 1", (4, 2)),
        (3, "points > 4", None, None, (5, 4, 2)),
        (3, "max HR < 140: 2\npoints >= 6", None, "max HR < 140: 2", (6,)),
    ],
)
def test_a_checklist_reads_signs_with_or_without_points(
    score, heart, at, text, first, last, levels
):
    draft, before = in_place_of(at, text, score, heart.domain)[0].applied(score), texts(score)
    assert texts(draft) == [first or before[0], *before[1:], *filter(None, [last])]
    assert draft.now.levels == levels


def test_text_that_does_not_fit_is_explained(score, draft_of, heart):
    for draft, text, words in (
        (score, "age > 60: 0.2", "multiple of a half"),
        (draft_of(*RULES), "age > 60: 1", "Only a checklist has points"),
    ):
        with pytest.raises(ValueError, match=words):
            in_place_of(0, text, draft, heart.domain)
    with pytest.raises(ValueError, match="no rule or sign"):
        whole_list(" \n", heart.domain)
    for text in ("2.2", "0", "high"):
        with pytest.raises(ValueError, match="least sum"):
            levels_in(text, score.now.signs, heart.domain)


@pytest.mark.filterwarnings("ignore:No rule uses 'max HR'")
def test_a_checklists_searches_keep_its_limits_and_leave_out_what_was_deleted(heart):
    learner = ChecklistLearner(max_points=5, max_rules=3, directions={"max HR": "higher"})
    bench, start = on(learner(heart))
    (gone,), draft = start.now.entries[0].columns, Delete(0).applied(start)
    bench, draft = replace(bench, source=None), from_setting(to_setting(bench.levelled(draft)))
    rest = searches.the_rest(bench, draft, dummy_callback).edit
    *kept, new = rest.applied(draft).now.entries[: len(draft.now.entries) + 1]
    assert (tuple(kept), new.columns == {gone}) == (draft.now.entries, False)
    others = searches.alternatives(bench, draft, dummy_callback).proposals
    further = searches.suggestions(0, False, bench, draft, dummy_callback).proposals
    assert len(others) > 1 < len(further)
    for edit in (rest, *others, *further):
        model = bench.counted(edit.applied(draft))
        assert len(model.rules) - 1 <= 3
        assert edit in further or sum(sign.points for sign in model.signs) <= 5
        assert not any(str(sign).startswith((gone, "max HR <")) for sign in model.signs)
    full = in_place_of(0, "age > 60: 5", draft, heart.domain)[0].applied(draft)
    assert "allows 5 points" in searches.the_rest(bench, full, dummy_callback).note
    huge = in_place_of(0, "age > 60: 900", draft, heart.domain)[0].applied(draft)
    assert "up to 100 points" in searches.suggestions(0, False, bench, huge, dummy_callback).note
