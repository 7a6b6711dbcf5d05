"""Whether intervals and verdicts hold on simulated populations, for doc/validation.md.

    python -m benchmarks.populations [--samples 200] [--first-seed 1000]

The constants of the intervals were chosen on seeds below 1000.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table

from benchmarks.intervals import NAMES, figures, truth_of
from benchmarks.report import publish
from orangecontrib import frl

FUTURE_ROWS, SITES, RIVALS = 20_000, 20, 3
#: How much the first column matters, by the share of the time that has passed.
DRIFTS = {
    "stays": lambda time: 1.5 + 0 * time,
    "starts": lambda time: 2.5 * (time > 0.35),
    "grows": lambda time: 2.0 * time,
    "fades": lambda time: np.maximum(3.0 - 2.5 * time, 0),
}


def table_of(cells: np.ndarray, positive: np.ndarray, weights=None, **metas) -> Table:
    features = [ContinuousVariable(f"x{at}") for at in range(cells.shape[1])]
    extra = [
        (StringVariable if column.dtype.kind == "U" else ContinuousVariable)(name)
        for name, column in metas.items()
    ]
    domain = Domain(features, DiscreteVariable("y", ("no", "yes")), extra)
    others = np.array(list(metas.values()), object).reshape(len(metas), len(cells)).T
    return Table.from_numpy(domain, cells.round(2), positive * 1.0, others.copy(), weights)


def drifting(kind: str, rows: int, random: np.random.Generator) -> tuple[Table, Table]:
    """A table, and the rows of the next tenth of its time."""

    def drawn(time: np.ndarray) -> Table:
        cells = random.normal(size=(len(time), 4))
        logit = DRIFTS[kind](time) * cells[:, 0] + 0.7 * cells[:, 1] - 1
        return table_of(cells, random.logistic(size=len(time)) < logit, day=(1000 * time).round())

    return drawn(np.linspace(0, 1, rows)), drawn(np.linspace(1, 1.1, FUTURE_ROWS))


def survey(rows: int, random: np.random.Generator) -> tuple[Table, Table]:
    """People drawn with unequal chances and weighted back; and their population."""
    cells = random.normal(size=(100_000 + FUTURE_ROWS, 4))
    positive = random.logistic(size=len(cells)) < 1.2 * cells[:, 0] + 0.7 * cells[:, 1] - 1
    chance = np.exp(0.4 * cells[:, 0] + 0.4 * cells[:, 2] + 0.5 * positive)[FUTURE_ROWS:]
    asked = random.choice(len(chance), rows, replace=False, p=chance / chance.sum())
    weights, asked = np.ceil(2000 / chance[asked]), asked + FUTURE_ROWS
    everyone = table_of(cells[:FUTURE_ROWS], positive[:FUTURE_ROWS])
    return table_of(cells[asked], positive[asked], weights), everyone


def coverage(kind: str, seed: int) -> list[tuple[float, ...]]:
    warnings.simplefilter("ignore")
    random = np.random.default_rng(seed)
    learner = (frl.RiskListLearner, frl.ChecklistLearner)[seed % 2](target="yes")
    if kind == "survey":
        data, future = survey(random.choice([60, 200, 800]), random)
    else:
        data, future = drifting(kind, random.choice([400, 1000, 2500]), random)
    result = frl.validate(learner, data, time=None if kind == "survey" else "day")
    truth = truth_of(result.model, future)
    return [(*getattr(result, key), truth[key]) for key in NAMES]


def verdicts(positives: int, difference: float, seed: int) -> tuple[bool, bool]:
    """Whether a report blames one of 20 sites, and whether it names one of three rivals as better.

    With a `difference` of 1, the list's column tells nothing at one site, and one rival's column
    parts the classes by half a standard deviation more.
    """
    random = np.random.default_rng(seed)
    positive = np.arange(5 * positives + 100) < positives
    site = random.integers(SITES, size=len(positive))
    apart = np.full((len(positive), 1 + RIVALS), 1.5)
    apart[:, 1] += 0.5 * difference
    apart[site == 0, 0] *= 1 - difference
    cells = random.normal(size=apart.shape) + apart * positive[:, None]
    data = table_of(cells, positive, site=np.char.add("site ", site.astype(str)))
    earlier = np.arange(2000) < 400
    earlier = table_of(random.normal(size=(2000, 1 + RIVALS)) + 1.5 * earlier[:, None], earlier)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ours, *rivals = (
            frl.FRLClassifier.from_rules([f"x{at} >= {cut}" for cut in (1.5, 0.75, 0)], earlier)
            for at in range(1 + RIVALS)
        )
        result = frl.validate(ours, data, subgroups="site", compare=rivals)
    blamed = result.subgroups.get_column("Finds fewer")
    return bool(blamed.any()), bool((result.comparison.get_column("Difference low") > 0).any())


def main(seeds: range) -> None:
    labels = {kind: f"With `time`: a column's effect {kind}" for kind in DRIFTS}
    labels["survey"] = "A weighted survey"
    with ProcessPoolExecutor() as pool:
        rows = []
        for kind, label in labels.items():
            checks = np.array(list(pool.map(partial(coverage, kind), seeds)))
            rows.append([label, figures(checks[:, 0]), figures(checks.reshape(-1, 4))])
        publish("validation.md", "populations", ["Population", "AUC", "All six figures"], rows)
        rows, many = [], range(seeds.start, seeds.start + 3 * len(seeds))
        for positives in (5, 20, 100, 400):
            each = (pool.map(partial(verdicts, positives, one), many) for one in (0.0, 1.0))
            shares = np.transpose([np.mean(list(one), axis=0) for one in each]).ravel()
            rows.append([positives, *(f"{share:.0%}" for share in shares)])
    header = ["Positives", "A site blamed wrongly", "rightly", "A rival named wrongly", "rightly"]
    publish("validation.md", "verdicts", header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1000)
    arguments = parser.parse_args()
    main(range(arguments.first_seed, arguments.first_seed + arguments.samples))
