"""Large tables, for doc/performance.md: python -m benchmarks.scale [FOLDER]

With the FOLDER of another checkout, such as a release's, its figures are printed beside these.
"""

import json
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import polars
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    Table,
    TimeVariable,
    table_to_frame,
)
from sklearn.ensemble import HistGradientBoostingClassifier

from benchmarks.datasets import load
from benchmarks.report import DOC, in_new_process, publish, timed, with_memory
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


def mixed(rows: int, all_matter: bool = False) -> Table:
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
    if all_matter:
        score += (
            0.3 * X[:, 2:10].sum(axis=1) + 0.5 * (X[:, 11:18] < 2).sum(axis=1) - (X[:, 19] > 1.2e9)
        )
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
    "The same, where every column matters": (mixed, (1_000_000, True), {}),
    "200 rows, 20,000 numeric columns": (numeric, (200, 20_000), {}),
    "2 rows, 30 columns, 4 conditions": (numeric, (2, 30), {"max_length": 4}),
}
METHODS = ("frl", "risk", "checklist")


def boosting(label: str) -> str:
    make, arguments, _ = CASES[label]
    data = make(*arguments)
    if data.X.shape[1] > len(data):
        return ""
    return f"{timed(lambda: HistGradientBoostingClassifier().fit(data.X, data.Y))[1]:.2f}"


def seconds_and_memory(fit: Callable[[], object]) -> list[str]:
    (_, first), megabytes = with_memory(lambda: timed(fit))
    return [f"{min(first, timed(fit)[1]):.2f}", f"{megabytes:.0f}"]


def measure(label: str, method: str) -> list[str]:
    warnings.simplefilter("ignore")
    make, arguments, settings = CASES[label]
    learner = FRLLearner(miner=AntecedentMiner(**settings))
    if method == "risk":
        learner = RiskListLearner(max_conditions=settings.get("max_length", 3))
    elif method == "checklist":
        learner = ChecklistLearner()
    type(learner)()(load("heart_disease"))  # load the kernels
    return seconds_and_memory(partial(learner, make(*arguments)))


def measure_checkout(folder: str, label: str, method: str) -> list[str]:
    """The same table and settings, with the package of another checkout."""
    program = (
        f"import json, sys, orangecontrib.frl; sys.path.insert(0, {str(DOC.parent)!r});"
        f"from benchmarks.scale import measure; print(json.dumps(measure({label!r}, {method!r})))"
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", program], cwd=folder))


def from_source(kind: str, rows: int) -> list[str]:
    warnings.simplefilter("ignore")
    data, y, cells = mixed(rows), None, []
    if kind != "An Orange table":
        data, y = table_to_frame(data), "y"
    if kind == "A polars frame":
        data = polars.from_pandas(data)
    for learner in (RiskListLearner(), ChecklistLearner()):
        learner(load("heart_disease"))
        cells += seconds_and_memory(partial(learner, data, y=y))
    return cells


def shapes(other_checkout: str | None) -> None:
    header = ["Default fit", "FRL, s", "MB", "Risk List, s", "MB", "Checklist, s", "MB"]
    rows = []
    for label in CASES:
        cells = [cell for method in METHODS for cell in in_new_process(measure, label, method)]
        rows.append([label, *cells, in_new_process(boosting, label)])
        if other_checkout:
            theirs = [measure_checkout(other_checkout, label, method) for method in METHODS]
            print(label, cells, "and in the other checkout", theirs, flush=True)
    publish("performance.md", "scale", [*header, "Boosting, s"], rows)


def sources() -> None:
    cases = [(kind, 1_000_000) for kind in ("An Orange table", "A pandas frame", "A polars frame")]
    rows = [
        [f"{kind} of {count:,} rows", *in_new_process(from_source, kind, count)]
        for kind, count in [*cases, ("An Orange table", 10_000_000)]
    ]
    publish("performance.md", "sources", ["From", "Risk List, s", "MB", "Checklist, s", "MB"], rows)


if __name__ == "__main__":
    shapes(sys.argv[1] if sys.argv[1:] else None)
    sources()
