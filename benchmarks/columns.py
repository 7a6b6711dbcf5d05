"""What a cap on the columns costs, for doc/accuracy.md: python -m benchmarks.columns"""

import time
import warnings

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, roc_auc_score
from sklearn.preprocessing import StandardScaler

from benchmarks.accuracy import PAGE, by_table, with_error
from benchmarks.datasets import TABLES, load
from benchmarks.report import publish
from orangecontrib.frl import ChecklistLearner, RiskListLearner

CAPS = (1, 2, 3, 4, None)


def ours(learner: type, name: str, train: np.ndarray, test: np.ndarray) -> list:
    """The AUC and the processor time at each cap."""
    warnings.simplefilter("ignore")
    data, found = load(name), []
    target = data.domain.class_var.values.index(TABLES[name])
    for cap in CAPS:
        start = time.process_time()
        model = learner(target=TABLES[name], max_columns=cap)(data[train])
        seconds = time.process_time() - start
        found.append(
            [
                roc_auc_score(data.Y[test] == target, model(data[test], model.Probs)[:, target]),
                seconds,
            ]
        )
    return found


def forward(name: str, train: np.ndarray, test: np.ndarray) -> list[float]:
    """Logistic regression that takes in the column which raises its likelihood most."""
    warnings.simplefilter("ignore")
    data, blocks = load(name), []
    y = data.domain.class_var.values.index(TABLES[name]) == data.Y
    for variable, cells in zip(data.domain.attributes, data.X.T, strict=True):
        if variable.is_discrete:
            block = cells[:, None] == np.arange(len(variable.values))
        else:
            gaps = np.isnan(cells)
            block = np.column_stack([np.where(gaps, np.nanmedian(cells[train]), cells), gaps])
        blocks.append(StandardScaler().fit(block[train]).transform(block))

    def chances(columns: list[int]) -> np.ndarray:
        X = np.hstack([blocks[at] for at in columns])
        return LogisticRegression().fit(X[train], y[train]).predict_proba(X)[:, 1]

    chosen, found = [], []
    for _ in CAPS[:-1]:
        if others := [at for at in range(len(blocks)) if at not in chosen]:
            chosen.append(
                min(others, key=lambda at: log_loss(y[train], chances([*chosen, at])[train]))
            )
        found.append(roc_auc_score(y[test], chances(chosen)[test]))
    return found


def main() -> None:
    regression, rows = by_table(forward), []
    for learner in (ChecklistLearner, RiskListLearner):
        auc, seconds = by_table(ours, learner).transpose(2, 1, 0)
        rows += [
            [learner().name, *(f"{one:.3f}" for one in auc.mean(axis=1))],
            ["… minus no cap", *(with_error(one - auc[-1]) for one in auc[:-1]), ""],
            ["… minus the regression", *map(with_error, auc[:-1] - regression.T), ""],
            [
                "… its time, where no cap is 1",
                *(f"{np.median(one / seconds[-1]):.2f}" for one in seconds),
            ],
        ]
    rows.append(
        ["Forward logistic regression", *(f"{one:.3f}" for one in regression.mean(axis=0)), ""]
    )
    publish(PAGE, "columns", ["AUC on test rows", "1 column", "2", "3", "4", "No cap"], rows)


if __name__ == "__main__":
    main()
