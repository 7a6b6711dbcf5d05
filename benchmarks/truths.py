"""Whether every line of a list is true, for doc/accuracy.md: python -m benchmarks.truths

The truth is known where it is simulated, and where columns of noise are added to a real table.
"""

import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table

from benchmarks.accuracy import PAGE, folds
from benchmarks.datasets import TABLES, load
from benchmarks.report import publish
from orangecontrib.frl import ChecklistLearner, RiskListLearner

LEARNERS = (RiskListLearner, ChecklistLearner)
SIZES, SEEDS = (400, 1500), range(20)
NOISE_COLUMNS = 8
#: A truth is found if the list's probabilities explain this share of the true ones' variance.
FOUND = 0.8
Random = np.random.Generator


class Truth(NamedTuple):
    #: A column is categorical if its name says so.
    columns: dict[str, np.ndarray]
    risk: np.ndarray


def one_step(random: Random, rows: int) -> Truth:
    age = random.integers(20, 95, rows)
    return Truth({"age": age}, np.where(age >= 70, 0.55, 0.12))


def set_of_values(random: Random, rows: int) -> Truth:
    shop = random.integers(min(30, rows // 40), size=rows)
    return Truth({"shop category": shop}, np.where(shop % 3 == 0, 0.5, 0.1))


def special_code(random: Random, rows: int) -> Truth:
    is_code = random.random(rows) < 0.15
    months = np.where(is_code, random.integers(997, 1000, rows), random.integers(120, size=rows))
    return Truth({"months": months}, np.where(months == 998, 0.75, 0.1))


def both_high(random: Random, rows: int) -> Truth:
    a, b = random.integers(100, size=(2, rows))
    return Truth({"a": a, "b": b}, np.where((a >= 50) & (b >= 60), 0.65, 0.1))


def only_together(random: Random, rows: int) -> Truth:
    """Neither column says anything by itself."""
    a, b = random.integers(2, size=rows), random.integers(100, size=rows)
    return Truth({"a category": a, "b": b}, np.where(a == (b >= 50), 0.7, 0.2))


def trends(random: Random, rows: int) -> Truth:
    a, b = random.normal(size=(2, rows)).round(2)
    return Truth({"a": a, "b": b}, 1 / (1 + np.exp(1 - 1.2 * a + 0.8 * b)))


TRUTHS = {
    "One step": one_step,
    "A set of values": set_of_values,
    "A special code": special_code,
    "Two columns, both high": both_high,
    "Two columns, only together": only_together,
    "Two trends": trends,
}


def noise(random: Random, rows: int) -> dict[str, np.ndarray]:
    """Measurements, counts, flags and categories in turn."""
    columns = {}
    for at in range(NOISE_COLUMNS // 4):
        columns[f"noise {at} a"] = random.normal(50, 10, rows).round(1)
        columns[f"noise {at} b"] = random.poisson(3, rows)
        columns[f"noise {at} c category"] = random.integers(2, size=rows)
        columns[f"noise {at} d category"] = random.integers(6, size=rows)
    return columns


def variables(columns: dict[str, np.ndarray]) -> list:
    return [
        DiscreteVariable(
            name, [f"{chr(97 + at % 26)}{chr(97 + at // 26)}" for at in range(cells.max() + 1)]
        )
        if name.endswith("category")
        else ContinuousVariable(name)
        for name, cells in columns.items()
    ]


def simulated(
    make: Callable[[Random, int], Truth], rows: int, seed: int
) -> tuple[Table, np.ndarray]:
    random = np.random.default_rng([seed, rows])
    columns, risk = make(random, rows)
    columns |= noise(random, rows)
    domain = Domain(variables(columns), DiscreteVariable("y", ("no", "yes")))
    cells = np.column_stack(list(columns.values())).astype(float)
    return Table.from_numpy(domain, cells, 1.0 * (random.random(rows) < risk)), risk


def noise_used(model) -> int:
    tests = [one.condition for one in model.signs] or [
        one for rule in model.rules for one in rule.conditions
    ]
    return len({one.variable for one in tests if one.variable.startswith("noise")})


def on_simulated(learner: type, make: Callable, rows: int, seed: int) -> list[float]:
    warnings.simplefilter("ignore")
    data, risk = simulated(make, rows, seed)
    model = learner()(data)
    unexplained = np.mean((model(data, model.Probs)[:, 1] - risk) ** 2) / risk.var()
    count = len(model.rules) - 1
    return [noise_used(model), count, count <= 2, unexplained < 1 - FOUND]


def on_real(learner: type, name: str, train: np.ndarray, seed: int) -> list[float]:
    warnings.simplefilter("ignore")
    data = load(name)[train]
    columns = noise(np.random.default_rng([seed, len(train)]), len(data))
    domain = Domain([*data.domain.attributes, *variables(columns)], data.domain.class_var)
    model = learner(target=TABLES[name])(
        Table.from_numpy(domain, np.column_stack([data.X, *columns.values()]), data.Y)
    )
    return [noise_used(model), len(model.rules) - 1]


def means(function: Callable, jobs: list[tuple]) -> np.ndarray:
    """figures × learners."""
    each = [Parallel(-1)(delayed(function)(learner, *job) for job in jobs) for learner in LEARNERS]
    return np.mean(each, axis=1).T


def main(first_seed: int) -> None:
    def cells(figures: np.ndarray) -> list[str]:
        specs = (".2f", ".1f", ".0%", ".0%")
        return [
            f"{one:{spec}} / {other:{spec}}"
            for (one, other), spec in zip(figures, specs, strict=False)
        ]

    rows = []
    for label, make in TRUTHS.items():
        jobs = [(make, size, first_seed + seed) for size in SIZES for seed in SEEDS]
        rows.append([label, *cells(means(on_simulated, jobs))])
    jobs = [
        (name, train, first_seed + at)
        for name in TABLES
        for at, (train, _) in enumerate(folds(name))
    ]
    rows.append(["The 24 tables", *cells(means(on_real, jobs)), "", ""])
    header = ["Risk List / Checklist", "Noise columns", "Rules", "At most two rules", "Truth found"]
    publish(PAGE, "truths", header, rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 0)
