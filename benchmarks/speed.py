"""Time and memory of fits, for doc/performance.md: python -m benchmarks.speed"""

import itertools
import tempfile
import time

from Orange.classification import RandomForestLearner, TreeLearner

from benchmarks.datasets import load, load_json
from benchmarks.report import in_new_process, publish, timed, with_memory
from orangecontrib.frl import AntecedentMiner, FRLLearner, SoftFRLLearner, cost_sweep

PAGE = "performance.md"
BANK = "bank-binned.csv.gz"


def first_fit() -> float:
    data = load("heart_disease")
    return timed(lambda: FRLLearner()(data))[1]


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


def everyday() -> None:
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (in_new_process(first_fit, NUMBA_CACHE_DIR=cache) for _ in range(2))
    rows = [
        ["The first fit ever, which compiles", cold],
        ["The first fit of a later process", warm],
    ]
    for name in ("heart_disease", "pima.csv", "bank-full.csv.gz", "spambase.csv.gz"):
        data = load(name)
        seconds = timed(lambda data=data: FRLLearner()(data), 3)[1]
        rows.append([f"Default fit on {name.split('.')[0]}, mining included", seconds])
    bank = load(BANK)
    rows.append(["Mining the binned bank data", timed(lambda: AntecedentMiner()(bank), 5)[1]])
    in_new_process(monte_carlo)  # compile
    seconds, megabytes = in_new_process(monte_carlo)
    rows.append([f"3000 Monte-Carlo iterations on it at w = 7 ({megabytes:.0f} MB)", seconds])
    rows.append(["Longest delay of an interruption", interruption()])
    learners = [FRLLearner(), SoftFRLLearner(), TreeLearner(), RandomForestLearner()]
    seconds = timed(lambda: cost_sweep(load("heart_disease"), learners))[1]
    rows.append(
        ["Default sweep of FRL, Soft FRL, Tree and Random Forest on heart_disease", seconds]
    )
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
    everyday()
    proofs()
    best_known()
