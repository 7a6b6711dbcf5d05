import numpy as np
import pytest
from Orange.classification import NaiveBayesLearner
from scipy.special import logit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import confusion_matrix, roc_auc_score

from orangecontrib.frl import ChecklistLearner, FRLClassifier, FRLLearner, RiskListLearner, validate
from orangecontrib.frl._validation.tables import lines_of
from tests.tables import columns_of, make_table


@pytest.fixture(scope="module")
def tested(heart):
    model = ChecklistLearner(max_columns=3)(heart[::2])
    return model, heart[1::2], validate(model, heart[1::2], compare="age")


def part(result, title):
    return next(one for one in result.parts if one.title == title)


def test_the_ratio_and_the_slope_agree_with_a_plain_sum_and_a_regression(tested):
    model, rows, result = tested
    chances = model(rows, model.Probs)[:, 1]
    assert result.observed_to_expected.value == pytest.approx(rows.Y.sum() / chances.sum())
    regression = LogisticRegression(C=1e12, tol=1e-10).fit(logit(chances)[:, None], rows.Y)
    assert result.calibration_slope.value == pytest.approx(regression.coef_[0, 0], abs=1e-4)


def test_each_cut_off_agrees_with_a_confusion_matrix(tested):
    model, rows, result = tested
    assert len(result.cutoffs) == len(model.rules) - 1
    for at, line in enumerate(lines_of(result.cutoffs)):
        tn, fp, fn, tp = confusion_matrix(rows.Y, model.rule_index(rows) <= at).ravel()
        expected = [
            (tp + fp) / len(rows),
            tp / (tp + fn),
            tn / (tn + fp),
            tp / (tp + fp),
            tn / (tn + fn),
        ]
        names = ["Flagged", "Sensitivity", "Specificity", "PPV", "NPV"]
        assert [line[name].value for name in names] == pytest.approx(expected)


def test_a_column_is_a_rival_on_the_rows_where_it_is_known(heart):
    model = FRLClassifier.from_rules("gender = male", heart[::2])
    rows, name = heart[1::2].copy(), "major vessels colored"
    with rows.unlocked():
        rows.X[:20, rows.domain.index(name)] = np.nan
    with pytest.warns(UserWarning, match="is missing in 2. rows|lower risk") as caught:
        result = validate(model, rows, compare=[name, rows.domain["max HR"]])
    assert len(caught) == 2
    known = rows[~np.isnan(rows.get_column(name))]
    line = lines_of(result.comparison)[0]
    assert line["AUC"] == pytest.approx(roc_auc_score(known.Y, known.get_column(name)))
    assert line["AUC of the list"] == pytest.approx(
        roc_auc_score(known.Y, -model.rule_index(known))
    )
    assert result.results.learner_names == [model.name]
    with pytest.raises(ValueError, match="'thal', which must be numeric"):
        validate(model, rows, compare="thal")


def test_the_rows_are_described_by_outcome_and_beside_the_training_rows(heart):
    model = FRLClassifier.from_rules(["thal != normal", "age > 60"], heart[:201], target="1")
    rows = heart[202:]
    header, *lines = part(validate(model, rows), "Rows").table
    cells = {label: dict(zip(header[1:], others, strict=True)) for label, *others in lines}
    assert cells["Rows"] == {
        "All": "101",
        "Positive": f"{rows.Y.sum():.0f}",
        "Negative": f"{101 - rows.Y.sum():.0f}",
        "Training": "201",
    }
    for title, own in (("All", rows), ("Training", heart[:201])):
        assert cells["age"][title].startswith(f"{np.median(own.get_column('age')):g} (")
        assert cells["thal: missing"][title] == f"{np.isnan(own.get_column('thal')).mean():.1%}"


def test_the_methods_say_only_what_was_done(tested, heart):
    fixed = " ".join(part(tested[2], "Methods").sentences)
    folds = " ".join(part(validate(FRLLearner(effort=0.01), heart), "Methods").sentences)
    for words in (
        "At most 3 columns",
        "without any change, to 151 test rows",
        "with age",
        "Benjamini",
    ):
        assert (words in fixed, words in folds) == (True, False)
    for words in ("Chen and Rudin (2018), An Optimization", "303 training rows in 5 folds"):
        assert (words in fixed, words in folds) == (False, True)


def test_the_auc_grows_with_the_columns_that_matter():
    random = np.random.default_rng(0)
    columns = dict(zip("abcde", random.normal(size=(5, 1500)).round(1), strict=True))
    data = make_table(columns, random.logistic(size=1500) < 1.5 * columns["a"] + columns["b"])
    result = validate(ChecklistLearner(max_columns=1), data, sizes=True, folds=3)
    one, two, *_ = lines_of(result.sizes)
    assert (one["Names"], two["Names"], columns_of(result.model)) == ("a", "a, b", {"a"})
    assert one["AUC"] == result.auc
    assert one["AUC"].high < two["AUC"].value
    assert "With 2, the AUC" in part(result, "Columns").sentences[0]
    own = lines_of(result.cutoffs)[
        sum(r.probability > result.model.threshold for r in result.model.rules) - 1
    ]
    assert own["Sensitivity"] == result.sensitivity
    with pytest.raises(ValueError, match="sizes needs the learner"):
        validate(result.model, data, sizes=True)


def test_a_fitted_rival_of_any_kind_has_one_auc_over_all_folds(heart):
    rival, rows = NaiveBayesLearner()(heart[::2]), heart[1::2]
    result = validate(RiskListLearner(max_rules=2), rows, compare=[rival])
    expected = roc_auc_score(rows.Y, rival(rows, rival.Probs)[:, 1])
    assert result.comparison.get_column("AUC")[0] == pytest.approx(expected)
