"""Large tables, for doc/performance.md: python -m benchmarks.scale"""

import warnings

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table, TimeVariable
from sklearn.ensemble import HistGradientBoostingClassifier

from benchmarks.datasets import load
from benchmarks.report import in_new_process, publish, timed, with_memory
from orangecontrib.frl import AntecedentMiner, ChecklistLearner, FRLLearner, RiskListLearner

CLASS = DiscreteVariable("y", ("no", "yes"))


def bank(times: int) -> Table:
    """Copies would merge into the same bits, so each cell of a copy is redrawn with chance 0.2."""
    data, random = load("bank-full.csv.gz"), np.random.default_rng(0)
    X = np.tile(data.X, (times, 1))
    redrawn = random.random(X.shape) < 0.2
    redrawn[: len(data)] = False
    X = np.where(redrawn, random.permuted(X, axis=0), X)
    return Table.from_numpy(data.domain, X, np.tile(data.Y, times))


def mixed(rows: int) -> Table:
    """10 numeric, 8 categorical and 2 date columns, with 5% of the cells missing."""
    random = np.random.default_rng(0)
    variables = [
        *(ContinuousVariable(f"number {at}") for at in range(10)),
        *(DiscreteVariable(f"category {at}", [*"abcdef"]) for at in range(8)),
        *(TimeVariable(f"date {at}", have_date=1) for at in range(2)),
    ]
    X = np.hstack(
        [
            random.normal(size=(rows, 10)),
            random.integers(0, 6, (rows, 8)),
            random.integers(10_000, 20_000, (rows, 2)) * 86400.0,
        ]
    )
    score = X[:, 0] + X[:, 1] * (X[:, 2] > 0) + 2 * (X[:, 10] == 1) + (X[:, 18] > 1.5e9) - 2
    positive = random.logistic(size=rows) < score
    X[random.random(X.shape) < 0.05] = np.nan
    return Table.from_numpy(Domain(variables, CLASS), X, positive.astype(float))


def numeric(rows: int, columns: int) -> Table:
    X = np.random.default_rng(0).normal(size=(rows, columns))
    domain = Domain([ContinuousVariable(f"x{at}") for at in range(columns)], CLASS)
    return Table.from_numpy(domain, X, (X[:, 0] > np.median(X[:, 0])).astype(float))


CASES = {
    "bank-full, 45,211 rows": (bank, (1,), {}),
    "Ten times its rows": (bank, (10,), {}),
    "100,000 rows, 20 mixed columns": (mixed, (100_000,), {}),
    "1,000,000 rows, 20 mixed columns": (mixed, (1_000_000,), {}),
    "200 rows, 20,000 numeric columns": (numeric, (200, 20_000), {}),
    "2 rows, 30 columns, 4 conditions": (numeric, (2, 30), {"max_length": 4}),
}


def measure(label: str, method: str) -> list[str]:
    warnings.simplefilter("ignore")
    make, arguments, settings = CASES[label]
    data = make(*arguments)
    if method == "boosting":
        is_wide = data.X.shape[1] > len(data)
        return [
            ""
            if is_wide
            else f"{timed(lambda: HistGradientBoostingClassifier().fit(data.X, data.Y))[1]:.2f}"
        ]
    learner = FRLLearner(miner=AntecedentMiner(**settings))
    if method == "risk":
        learner = RiskListLearner(max_conditions=settings.get("max_length", 3))
    elif method == "checklist":
        learner = ChecklistLearner()
    type(learner)()(load("heart_disease"))  # load the kernels
    (model, seconds), megabytes = with_memory(lambda: timed(lambda: learner(data)))
    return [f"{seconds:.2f}", f"{megabytes:.0f}", f"{model.objective:.5f}"][: 2 + (method == "frl")]


if __name__ == "__main__":
    header = ["Default fit", "FRL, s", "MB", "Objective", "Risk List, s", "MB"]
    header += ["Checklist, s", "MB", "Boosting, s"]
    rows = [
        [
            label,
            *(
                cell
                for method in ("frl", "risk", "checklist", "boosting")
                for cell in in_new_process(measure, label, method)
            ),
        ]
        for label in CASES
    ]
    publish("performance.md", "scale", header, rows)
