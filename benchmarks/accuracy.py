"""Held-out accuracy on the 24 tables, for doc/accuracy.md.

python -m benchmarks.accuracy                the comparison; needs benchmarks/requirements.txt
python -m benchmarks.accuracy Checklist FRL  only these anew, and the others as last measured
python -m benchmarks.accuracy alternatives   how good the alternatives to a list are
"""

import sys
import warnings
from collections.abc import Collection

import numpy as np
from joblib import Parallel, delayed
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

from benchmarks.datasets import TABLES, load, short
from benchmarks.report import DOC, publish
from benchmarks.rivals import RIVALS
from orangecontrib.frl import ChecklistLearner, RiskListLearner

PAGE = "accuracy.md"
KEPT = DOC.parent / "build" / "accuracy"
SCORES = ["Scoring Sheet", "Scoring Sheet, 10 terms", "Logistic regression"]
MOST_TRAINING_ROWS, LARGE = 10_000, 15_000
MEASURES = {
    "AUC": ".3f",
    "Loss": ".3f",
    "At 5×": ".3f",
    "At w = 1": ".3f",
    "Skill": ".3f",
    "Top rule": "+.3f",
    "Rules": ".1f",
    "Conditions": ".1f",
    "Columns": ".1f",
    "Seconds": ".2f",
}


def folds(name: str) -> list[tuple[np.ndarray, np.ndarray]]:
    data, random = load(name), np.random.default_rng(0)
    splits = list(StratifiedKFold(5, shuffle=True, random_state=0).split(data.X, data.Y))
    return [
        (random.permutation(train)[:MOST_TRAINING_ROWS], test)
        for train, test in splits[: 2 if len(data) > LARGE else 5]
    ]


def relative_loss(chances: np.ndarray, positive: np.ndarray, weight: float) -> float:
    flagged = chances > 1 / (1 + weight)
    errors = weight * np.sum(positive & ~flagged) + np.sum(~positive & flagged)
    return errors / min(weight * positive.sum(), (~positive).sum())


def measure(rival: str, name: str, train: np.ndarray, test: np.ndarray) -> list[float]:
    warnings.simplefilter("ignore")
    data = load(name)
    target = data.domain.class_var.values.index(TABLES[name])
    base_rate, positive = np.mean(data.Y[train] == target), data.Y[test] == target
    weights = [(1 - base_rate) / base_rate, 5 * (1 - base_rate) / base_rate, 1.0]
    fits = RIVALS[rival](data[train], data[test], target, weights)
    if fits is None:
        return [np.nan] * len(MEASURES)
    chances, size, conditions, top, columns, seconds = fits[0]
    return [
        roc_auc_score(positive, chances),
        *(relative_loss(fit.chances, positive, w) for fit, w in zip(fits, weights, strict=True)),
        1 - np.mean((chances - positive) ** 2) / np.mean((base_rate - positive) ** 2),
        np.nan if top is None else np.mean(chances[top] - positive[top]),
        size,
        conditions,
        columns,
        seconds,
    ]


def by_table(function, *arguments) -> np.ndarray:
    """tables × figures, each the mean over the table's folds."""
    jobs = [(name, *fold) for name in TABLES for fold in folds(name)]
    results = np.array(Parallel(-1)(delayed(function)(*arguments, *job) for job in jobs), float)
    return np.array(
        [np.nanmean(results[[job[0] == name for job in jobs]], axis=0) for name in TABLES]
    )


def cell(value: float, spec: str) -> str:
    return "" if np.isnan(value) else format(value, spec)


def with_error(differences: np.ndarray) -> str:
    known = differences[~np.isnan(differences)]
    return f"{known.mean():+.3f} ± {known.std(ddof=1) / np.sqrt(len(known)):.3f}"


def scores_of(rival: str, anew: bool) -> np.ndarray:
    path = KEPT / f"{rival}.npy"
    if anew or not path.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        np.save(path, by_table(measure, rival))
    return np.load(path)


def compare(anew: Collection[str]) -> None:
    scores = {rival: scores_of(rival, rival in anew) for rival in RIVALS}
    complete = {rival: table for rival, table in scores.items() if not np.isnan(table[:, 0]).any()}
    rows = [
        [rival, *map(cell, np.nanmean(table, axis=0), MEASURES.values())]
        for rival, table in complete.items()
    ]
    publish(PAGE, "means", ["Mean of 24 tables", *MEASURES], rows)

    def lead(first: str, second: str) -> list[str]:
        ahead = scores[first] - scores[second]
        tables = f"{np.sum(ahead[:, 0] > 0)} of {np.sum(~np.isnan(ahead[:, 0]))}"
        times = np.nanmedian(scores[first][:, -1] / scores[second][:, -1])
        return [f"{first} minus {second}", *map(with_error, ahead[:, :4].T), tables, f"{times:.2g}"]

    pairs = [
        *(("Checklist", other) for other in ["Risk List", *SCORES, "FIGS", "Random forest"]),
        *(("Risk List", other) for other in list(RIVALS)[2:] if other not in SCORES),
        ("FRL, auto", "FRL"),
    ]
    header = ["", *list(MEASURES)[:4], "Higher AUC on", "Times its time"]
    publish(PAGE, "leads", header, [lead(*pair) for pair in pairs])
    shown = ["Checklist", "Risk List", "FRL", "CART", "FIGS", *SCORES, "Random forest"]
    rows = [
        [short(name), *(cell(scores[rival][at, 0], ".3f") for rival in shown)]
        for at, name in enumerate(TABLES)
    ]
    publish(PAGE, "tables", ["AUC", *shown], rows)


def alternatives(learner: type, name: str, train: np.ndarray, test: np.ndarray) -> list[float]:
    warnings.simplefilter("ignore")
    data = load(name)
    target = data.domain.class_var.values.index(TABLES[name])
    first, *others = (
        roc_auc_score(data.Y[test] == target, model(data[test], model.Probs)[:, target])
        for model in learner(target=TABLES[name]).alternatives(data[train], 4)
    )
    return [len(others), np.mean(others) - first if others else np.nan]


def compare_alternatives() -> None:
    rows = []
    for learner in (RiskListLearner, ChecklistLearner):
        count, behind = by_table(alternatives, learner).T
        rows.append([learner().name, f"{count.mean():.1f}", np.sum(count > 0), with_error(behind)])
    header = [
        "",
        "Alternatives found, of three",
        "Tables with any",
        "Their AUC minus the first list's",
    ]
    publish(PAGE, "alternatives", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    compare_alternatives() if sys.argv[1:] == ["alternatives"] else compare(sys.argv[1:] or RIVALS)
