"""How well the guards against chance work, for doc/data.md.

python -m benchmarks.quirks         on noise, with groups, and on a wide table
python -m benchmarks.quirks cost    the checks' share of a fit
"""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
from Orange.data import Table
from sklearn.metrics import roc_auc_score

from benchmarks import quirky_tables as made
from benchmarks.report import publish
from benchmarks.scale import mixed
from orangecontrib.frl import ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._diagnostics.cautions import all_notices
from orangecontrib.frl._diagnostics.misreading import misplaced_rows
from orangecontrib.frl._rows.training import TrainingSet

PAGE, SEEDS = "data.md", range(20)
LEARNERS = {"Risk List": RiskListLearner, "Checklist": ChecklistLearner}
#: Each with its `groups`.
KINDS = {
    "Plain": (made.plain, None),
    "Five visits each": (made.repeated, None),
    "The same, with `groups`": (made.repeated, "patient"),
    "Positives copied": (made.copied, None),
    "Weights of 500 to 3,000": (made.weighted, None),
}
CAUTIONS = ("chance", "repeats of one subject", "are copies")
SIGNAL = 2


def columns_of(model: FRLClassifier) -> set[str]:
    on_columns = [one for rule in model.rules for one in rule.conditions]
    return {one.variable for one in [sign.condition for sign in model.signs] or on_columns}


def auc(model: FRLClassifier, data: Table) -> float:
    return roc_auc_score(data.Y, model(data, model.Probs)[:, 1])


def on_noise(learner: Callable[[Table], FRLClassifier], maker: Callable[..., Table]) -> list[int]:
    """Seeds with rules, with rules and no caution, and with the signal found."""
    with_rules = [one for one in (learner(maker(seed)) for seed in SEEDS) if len(one.rules) > 1]
    return [
        len(with_rules),
        sum(not any(word in "".join(one.notices) for word in CAUTIONS) for one in with_rules),
        sum("age" in columns_of(learner(maker(seed, SIGNAL))) for seed in SEEDS),
    ]


def noise() -> None:
    rows = []
    for kind, (maker, groups) in KINDS.items():
        counts = [on_noise(learner(groups=groups), maker) for learner in LEARNERS.values()]
        rows.append([kind, *(f"{one} / {other}" for one, other in zip(*counts, strict=True))])
    header = ["Seeds of 20", "Noise: rules", "Noise: rules and no caution", "Signal: found"]
    publish(PAGE, "noise", header, rows)


def wide() -> None:
    figures: dict[str, list[list[float]]] = {name: [] for name in LEARNERS}
    for seed in SEEDS:
        data = made.wide(seed, rows=1200)
        train, test = data[:200], data[200:]
        for name, learner in LEARNERS.items():
            model, alone = learner()(train), learner()(train[:, ["g0", "g1", "y"]])
            noisy = len(columns_of(model) - {"g0", "g1"})
            figures[name].append([noisy, auc(model, test), auc(alone, test)])
    header = ["Mean of 20 seeds", "Noise columns used", "AUC on test rows", "From the two alone"]
    rows = [
        [name, *map(format, np.mean(each, axis=0), (".1f", ".3f", ".3f"))]
        for name, each in figures.items()
    ]
    publish(PAGE, "wide", header, rows)


def processor_seconds(function: Callable[[], object]) -> float:
    """Of a second run, which compiles nothing."""
    function()
    start = time.process_time()
    function()
    return time.process_time() - start


def share_of_checks(data: Table) -> float:
    found = list_of(RiskListLearner()(data))
    training = TrainingSet(data, None)

    def checks() -> None:
        vars(training).pop("independence", None)  # or they would be found only once
        misplaced_rows(data)
        all_notices(training, found, ())

    return processor_seconds(checks) / processor_seconds(lambda: RiskListLearner()(data))


def cost() -> None:
    tables = {
        "`heart_disease`": Table("heart_disease"),
        "10,000 × 20": mixed(10_000),
        "1,000,000 × 20": mixed(1_000_000),
        "200 × 20,000": made.wide(0, columns=20_000),
    }
    shares = [f"{share_of_checks(data):.0%}" for data in tables.values()]
    publish(PAGE, "cost", ["Table", *tables], [["Share of Risk List's processor time", *shares]])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:] == ["cost"]:
        cost()
    else:
        noise()
        wide()
