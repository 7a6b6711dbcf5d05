"""Time and memory of fits, for doc/performance.md: python -m benchmarks.speed"""

import itertools
import tempfile
import time
import warnings
from functools import partial

from Orange.classification import RandomForestLearner, TreeLearner

from benchmarks.datasets import load, load_json
from benchmarks.report import in_new_process, publish, timed, with_memory
from orangecontrib.frl import (
    AntecedentMiner,
    BayesianFRLLearner,
    ChecklistLearner,
    FRLLearner,
    RiskListLearner,
    SoftFRLLearner,
    cost_sweep,
)

PAGE = "performance.md"
BANK = "bank-binned.csv.gz"


def first_fit(learner: type = FRLLearner) -> float:
    data = load("heart_disease")
    return timed(lambda: learner()(data))[1]


def bayesian() -> list[list[object]]:
    data = load(BANK)
    fits = [
        timed(lambda s=s: BayesianFRLLearner(iterations=6000, random_state=s)(data))
        for s in range(5)
    ]
    values = sorted(-model.objective * len(data) for model, _ in fits)
    label = f"6000 Bayesian steps on it, the slowest of five seeds (median F {values[2]:.0f})"
    return [[label, max(seconds for _, seconds in fits)]]


def sweeps() -> list[list[object]]:
    """With the defaults of the widgets, and then of scripts."""
    heart, others = load("heart_disease"), [TreeLearner(), RandomForestLearner()]
    widgets = [FRLLearner(rule_cost="auto"), SoftFRLLearner(rule_cost="auto"), *others]
    cases = {
        "Default sweep of FRL, Soft FRL, Tree and Random Forest on heart_disease": widgets,
        "The same with Risk List too": [*widgets, RiskListLearner()],
        "The four with `rule_cost=0.01`, as in scripts": [FRLLearner(), SoftFRLLearner(), *others],
    }
    return [
        [label, timed(lambda one=one: cost_sweep(heart, one))[1]] for label, one in cases.items()
    ]


def monte_carlo() -> tuple[float, float]:
    """The memory includes loading Numba."""
    data, learner = load(BANK), FRLLearner(weight=7, rule_cost=1e-6, search="monte-carlo")
    return with_memory(lambda: timed(lambda: learner(data), 3)[1])


def interruption() -> float:
    """The longest wait for a callback, and so for an interruption, in a long fit."""
    calls = [time.perf_counter()]
    FRLLearner(effort=None, time_limit=5)(
        load("bank-full.csv.gz"), lambda *_: calls.append(time.perf_counter())
    )
    return max(later - earlier for earlier, later in itertools.pairwise(calls[1:]))


def fits() -> None:
    rows = []
    for learner in (RiskListLearner, ChecklistLearner, FRLLearner, BayesianFRLLearner):
        with tempfile.TemporaryDirectory() as cache:
            row = [in_new_process(first_fit, learner, NUMBA_CACHE_DIR=cache) for _ in range(2)]
        first_fit(learner)
        for name in ("heart_disease", "pima.csv", "bank-full.csv.gz", "spambase.csv.gz"):
            row.append(timed(partial(learner(), load(name)), 3)[1])
        rows.append([learner().name, *(f"{seconds:.2f}" for seconds in row)])
    header = [
        "First ever",
        "First of a later process",
        "heart_disease",
        "pima",
        "bank-full",
        "spambase",
    ]
    publish(PAGE, "fits", ["Seconds", *header], rows)


def everyday() -> None:
    bank = load(BANK)
    rows = [["Mining the binned bank data", timed(lambda: AntecedentMiner()(bank), 5)[1]]]
    in_new_process(monte_carlo)  # compile
    seconds, megabytes = in_new_process(monte_carlo)
    rows.append([f"3000 Monte-Carlo iterations on it at w = 7 ({megabytes:.0f} MB)", seconds])
    for learner in (RiskListLearner, FRLLearner, BayesianFRLLearner):
        first_fit(learner)
    rows += [*bayesian(), ["Longest delay of an interruption", interruption()], *sweeps()]
    publish(PAGE, "everyday", ["", "Seconds"], [[label, f"{value:.2f}"] for label, value in rows])


def proof(weight: int) -> list[str]:
    data, learner = load(BANK), FRLLearner(weight=weight, rule_cost=1e-6, effort=None)
    first_fit()
    (model, seconds), megabytes = with_memory(lambda: timed(lambda: learner(data)))
    verdict = "yes" if model.optimal else f"no, bound {model.lower_bound * len(data):.0f}"
    return [
        str(weight),
        f"{model.loss * len(data):.0f}",
        verdict,
        f"{seconds:.2f}",
        f"{megabytes:.0f}",
    ]


def proofs() -> None:
    rows = [in_new_process(proof, weight) for weight in (1, 3, 5, 7, 9)]
    publish(PAGE, "proofs", ["w", "w·FN + FP", "Proven", "Seconds", "MB"], rows)


def best_known() -> None:
    data, rows = load(BANK), []
    for known in load_json("bank-optima.json"):
        names = ("weight", "rule_cost", "rise_cost", "max_rules")
        settings = {name: known[name] for name in names if known[name] is not None}
        learner = (SoftFRLLearner if known["rise_cost"] else FRLLearner)(effort=2, **settings)
        model, seconds = timed(lambda learner=learner: learner(data))
        rows.append(
            [
                *(f"{settings[name]:g}" if name in settings else "" for name in names),
                f"{known['objective_times_n']:.2f}",
                f"{model.objective * len(data):.2f}",
                "yes" if model.optimal else "",
                f"{seconds:.2f}",
            ]
        )
    header = ["w", "C", "C₁", "`max_rules`", "Reference", "Found", "Proven", "Seconds"]
    publish(PAGE, "best known", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    fits()
    everyday()
    proofs()
    best_known()
