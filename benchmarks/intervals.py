"""Whether the figures for new rows are right, for doc/validation.md.

    python -m benchmarks.intervals [--samples 10] [LEARNER ...]

A large table is the population. A learner is validated on a sample of it, and the table's other
rows give the truth about the list that came out.
"""

import argparse
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from Orange.classification import NaiveBayesLearner
from Orange.data import Table
from scipy.special import logit
from sklearn import metrics
from sklearn.linear_model import LogisticRegression

from benchmarks.datasets import TABLES, load, short
from benchmarks.report import publish
from orangecontrib import frl

POPULATIONS = """adult taiwan_credit online_shoppers support2 telco_churn phoneme compas spambase
mammography hmeq framingham bank-full thyroid_sick"""
SIZES = (150, 300, 1000)
MOST_OTHER_ROWS = 8000
#: The constants of the intervals were chosen on lower seeds.
FIRST_SEED = 1000
#: The true rate of a rule is known only from so many other rows.
FEWEST_IN_A_RULE = 50
LEARNERS = ["RiskListLearner", "ChecklistLearner", "FRLLearner"]
NAMES = {
    "auc": "AUC",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "PPV",
    "npv": "NPV",
    "brier": "Brier score",
    "observed_to_expected": "Observed ÷ expected",
    "calibration_slope": "Calibration slope",
}
CUTOFFS = "The figures of the cut-offs"
RULES, DIFFERENCE = "A rule's rate", "AUC of naive Bayes less the list's"
FIXED = "All of those, for a model on as many new rows"

#: For each figure, its estimates: value, low, high and the truth.
Checks = dict[str, list[tuple[float, ...]]]


def truth_of(model: frl.FRLClassifier, others: Table) -> dict[str, float]:
    target = others.domain.class_var.values.index(model.target)
    values, chances = model(others, model.ValueProbs)
    positive, flagged, chance = target == others.Y, values == target, chances[:, target]
    return {
        "auc": metrics.roc_auc_score(positive, chance),
        "sensitivity": metrics.recall_score(positive, flagged),
        "specificity": metrics.recall_score(~positive, ~flagged),
        "ppv": metrics.precision_score(positive, flagged, zero_division=np.nan),
        "npv": metrics.precision_score(~positive, ~flagged, zero_division=np.nan),
        "brier": metrics.brier_score_loss(positive, chance),
        "observed_to_expected": positive.sum() / chance.sum(),
        "calibration_slope": slope_of(chance, positive),
    }


def slope_of(chance: np.ndarray, positive: np.ndarray) -> float:
    x = logit(chance.clip(0.001, 0.999))[:, None]
    return LogisticRegression(C=1e9).fit(x, positive).coef_[0, 0] if np.ptp(x) else np.nan


def cutoff_checks(result, index: np.ndarray, positive: np.ndarray) -> list[tuple[float, ...]]:
    checks = []
    for at, row in enumerate(result.cutoffs or ()):
        flagged = index <= at
        truths = [
            flagged,
            flagged[positive],
            ~flagged[~positive],
            positive[flagged],
            ~positive[~flagged],
        ]
        checks += [
            (*row.x[3 * place : 3 * place + 3], one.mean()) for place, one in enumerate(truths)
        ]
    return checks


def trial(learner: str, size: int, name: str, seed: int) -> Checks:
    warnings.simplefilter("ignore")
    data, checks = load(name), defaultdict(list)
    order = np.random.default_rng([seed, size]).permutation(len(data))
    sample, others = data[order[:size]], data[order[size : size + MOST_OTHER_ROWS]]
    target = data.domain.class_var.values.index(TABLES[name])
    if (target == sample.Y).sum() < 2:  # validate refuses these
        return checks
    rival = NaiveBayesLearner()
    result = frl.validate(getattr(frl, learner)(target=TABLES[name]), sample, compare=rival)
    model = result.model
    truth = truth_of(model, others)
    for key, label in NAMES.items():
        checks[label].append((*getattr(result, key), truth[key]))
    index, positive = model.rule_index(others), target == others.Y
    checks[CUTOFFS] = cutoff_checks(result, index, positive)
    for at in range(2):
        is_tested = np.arange(len(others)) // size == at
        fixed, beyond = frl.validate(model, others[is_tested]), truth_of(model, others[~is_tested])
        checks[FIXED] += [(*getattr(fixed, key), beyond[key]) for key in NAMES]
        checks[FIXED] += cutoff_checks(fixed, index[~is_tested], positive[~is_tested])
    checks[RULES] = [
        (rule.probability, *ends, positive[index == at].mean())
        for at, (rule, ends) in enumerate(zip(model.rules, model.intervals, strict=True))
        if (index == at).sum() >= FEWEST_IN_A_RULE
    ]
    theirs = metrics.roc_auc_score(positive, rival(sample)(others, model.Probs)[:, target])
    difference = [result.comparison[0, f"Difference{end}"] for end in ("", " low", " high")]
    checks[DIFFERENCE] = [(*map(float, difference), theirs - truth["auc"])]
    checks["training"] = [(truth_of(model, sample)["auc"] - truth["auc"],)]
    for rows in (others[-30:], others[-size:], others):
        notices = frl.validate(model, rows).notices
        checks["drift"].append((any("population has changed" in one for one in notices),))
    return checks


def figures(checks: list[tuple[float, ...]]) -> str:
    value, low, high, truth = np.array([one for one in checks if not np.isnan(one).any()]).T
    held = np.mean((low <= truth) & (truth <= high))
    return f"{np.mean(value - truth):+.3f}, {held:.0%}, {np.mean(high - low):.2f}"


def measure(learner: str, samples: int, workers: int | None) -> None:
    names = [name for name in TABLES if short(name) in POPULATIONS.split()]
    pairs = [(name, seed) for name in names for seed in range(FIRST_SEED, FIRST_SEED + samples)]
    columns: list[Checks] = [defaultdict(list) for _ in range(len(SIZES) + 1)]
    with ProcessPoolExecutor(workers) as pool:
        for size, column in zip(SIZES, columns, strict=False):
            for checks in pool.map(partial(trial, learner, size), *zip(*pairs, strict=True)):
                for label, found in checks.items():
                    column[label] += found
                    columns[-1][label] += found
    labels = [*NAMES.values(), CUTOFFS, FIXED, RULES, DIFFERENCE]
    rows = [[label, *(figures(one[label]) for one in columns)] for label in labels]
    rows += [
        ["Bias of the training AUC", *(f"{np.mean(one['training']):+.3f}" for one in columns)],
        ["False notices of drift", *(f"{np.mean(one['drift']):.1%}" for one in columns)],
        ["Samples", *(len(one["training"]) for one in columns)],
    ]
    header = [getattr(frl, learner)().name, *(f"{size:,} rows" for size in SIZES), "All"]
    if learner in LEARNERS:
        publish("validation.md", learner, header, rows)
    else:
        print(header, *rows, sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("learners", nargs="*", default=LEARNERS)
    parser.add_argument("--samples", type=int, default=10, help="of each size from each table")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    for one in arguments.learners:
        measure(one, arguments.samples, arguments.workers)
