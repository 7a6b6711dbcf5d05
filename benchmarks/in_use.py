"""Whether a change is caught, and what a call list costs: python -m benchmarks.in_use"""

import warnings
from functools import partial

import numpy as np
from Orange.data import ContinuousVariable, Domain, Table
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from benchmarks.report import publish, timed
from benchmarks.scale import CLASS, mixed
from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner, validate

DOMAIN = Domain([ContinuousVariable(f"x{at}") for at in range(8)], CLASS)
EFFECTS = np.array([1, 0.8, 0.6, 0.4, 0, 0, 0, 0])
QUARTER, LISTS, QUARTERS = 2000, 40, 5
#: For each population: the share of rows whose class no longer follows its columns, and a shift
#: in the log odds of all.
POPULATIONS = {
    "Unchanged": (0, 0),
    "A third of the rows no longer follow the columns": (1 / 3, 0),
    "The odds of all have risen by half": (0, np.log(1.5)),
}
VERDICTS = ["It works as before", "It ranks as well", "It has got worse", "There are too few"]


def population(random: np.random.Generator, rows: int, lost: float = 0, shift: float = 0) -> Table:
    X = random.normal(size=(rows, len(EFFECTS)))
    odds = X @ EFFECTS - 2 + shift
    odds = np.where(random.random(rows) < lost, random.permutation(odds), odds)
    return Table.from_numpy(DOMAIN, X, (random.random(rows) < expit(odds)).astype(float))


def auc(model: FRLClassifier, rows: Table) -> float:
    return roc_auc_score(rows.Y, model(rows, model.Probs)[:, 1])


def changes() -> None:
    random, rows = np.random.default_rng(0), []
    learners = [RiskListLearner(), ChecklistLearner()] * (LISTS // 2)
    models = [validate(one, population(random, QUARTER)).model for one in learners]
    before = population(random, 50_000)
    for name, change in POPULATIONS.items():
        after = population(random, 50_000, *change)
        fall = np.mean([auc(one, before) - auc(one, after) for one in models])
        said = [
            validate(one, population(random, QUARTER, *change)).change.attributes["Verdict"]
            for one in models * QUARTERS
        ]
        shares = [np.mean([text.startswith(one) for text in said]) for one in VERDICTS]
        rows.append([name, f"{abs(fall):.2f}", *(f"{share:.1%}" for share in shares)])
    header = ["Population", "Fall in AUC", "As before", "Rates moved", "Worse", "Too few"]
    publish("validation.md", "change", header, rows)


def costs() -> None:
    data, rows = mixed(1_000_000), []
    for learner in (RiskListLearner(), ChecklistLearner()):
        model = learner(data)
        terms = ({"limit": 500}, {}, {"value": 100, "cost": 1, "control": 0.1})
        seconds = [timed(partial(model.ranked, data, **one), 3)[1] for one in terms]
        size = len(model.to_calculator().encode()) / 1000
        rows.append([learner.name, *(f"{one:.2f} s" for one in seconds), f"{size:.0f} kB"])
    header = ["Of a million rows", "The first 500", "All", "All, with money", "Its calculator"]
    publish("performance.md", "ranked", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    changes()
    costs()
