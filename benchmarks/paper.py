"""The four experiments of Chen and Rudin (2018), for doc/paper.md: python -m benchmarks.paper"""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from joblib import Parallel, delayed
from matplotlib import colormaps
from matplotlib.figure import Figure
from Orange.evaluation import ShuffleSplit

from benchmarks.datasets import load, load_json
from benchmarks.peers import PEERS, WITHOUT_COST
from benchmarks.report import DOC, publish
from orangecontrib.frl import BayesianFRLLearner, FRLLearner, SoftFRLLearner, cost_sweep

PAGE = "paper.md"
BANK = "bank-binned.csv.gz"
WEIGHTS = range(1, 20, 2)
PAPER = {"rule_cost": 1e-6, "search": "monte-carlo"}
SEEDS = range(5)


def save(figure: Figure, name: str) -> None:
    (DOC / "images").mkdir(exist_ok=True)
    figure.savefig(DOC / "images" / f"{name}.png", dpi=100)


def errors(counts: Sequence[tuple[int, int]], weight: int) -> int:
    """w·FN + FP of a list that predicts by its smallest proportion so far."""
    chances = itertools.accumulate((Fraction(p, p + q) for p, q in counts), min)
    threshold = Fraction(1, 1 + weight)
    return sum(
        q if x > threshold else weight * p for x, (p, q) in zip(chances, counts, strict=True)
    )


def lists() -> None:
    rows = []
    for published in load_json("bank-paper-lists.json"):
        if published["method"] == "Bayesian":
            continue
        names = ("weight", "rule_cost", "rise_cost")
        settings = {name: published[name] for name in names if published[name] is not None}
        learner = SoftFRLLearner if "rise_cost" in settings else FRLLearner
        found = [[(rule["positives"], rule["negatives"]) for rule in published["rules"]]]
        for search in ({"search": "monte-carlo"}, {"effort": 2}):
            model = learner(**settings, **search)(load(BANK))
            found.append([(rule.positives, rule.negatives) for rule in model.rules])
        rows.append(
            [
                published["method"],
                *(f"{settings[name]:g}" if name in settings else "" for name in names),
                *(f"{errors(one, settings['weight'])} ({len(one) - 1})" for one in found),
            ]
        )
    header = ["Method", "w", "C", "C₁", "The paper", "Our Monte-Carlo", "Our branch and bound"]
    publish(PAGE, "lists", header, rows)


def roc() -> None:
    data, sampling = load(BANK), ShuffleSplit(n_resamples=5, test_size=0.2, random_state=0)
    ours = {
        "FRL": FRLLearner(**PAPER),
        "softFRL": SoftFRLLearner(**PAPER),
        "FRL, branch and bound": FRLLearner(rule_cost=1e-6),
    }
    results = cost_sweep(data, ours.values(), WEIGHTS, sampling=sampling).results
    said = dict(zip(ours, np.split(results.predicted == 1, len(ours)), strict=True))
    splits, not_run = sampling.get_indices(data), []
    for name, peer in PEERS.items():
        weights = [1] if name == WITHOUT_COST else WEIGHTS
        jobs = [delayed(peer)(data[a], data[b], w) for w in weights for a, b in splits]
        try:
            said[name] = np.concatenate(Parallel(-1)(jobs)).reshape(len(weights), -1)
        except ImportError as error:
            not_run.append([name, f"not run: {error}", *[""] * 4])
    positive = results.actual == 1
    figure = Figure((7, 5.5), layout="constrained")
    axes = figure.subplots()
    rows = []
    for (name, predictions), marker in zip(said.items(), "os^vDP*X<", strict=False):
        rates = predictions[:, ~positive].mean(axis=1), predictions[:, positive].mean(axis=1)
        axes.plot(*rates, marker=marker, markersize=5, linewidth=1, label=name)
        weights = np.array(WEIGHTS)
        losses = weights * (1 - rates[1]) * positive.mean() + rates[0] * (1 - positive.mean())
        rows.append([name, *(f"{x:.3f}" for x in [*losses[[0, 1, 3, 9]], losses.mean()])])
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xlim=(0, 1), ylim=(0, 1))
    axes.legend(loc="lower right")
    save(figure, "paper-roc")
    header = ["Loss on test rows", "w = 1", "w = 3", "w = 7", "w = 19", "Mean of all ten"]
    publish(PAGE, "roc", header, rows + not_run)


def pruning() -> None:
    figure, rows = Figure((9, 3.6), layout="constrained"), []
    for axes, learner in zip(figure.subplots(1, 2), (FRLLearner, SoftFRLLearner), strict=True):
        model = learner(weight=7, **PAPER)(load(BANK))
        curves = model.trace.candidates
        for at in reversed(range(len(curves))):
            shade = colormaps["Blues_r"](0.75 * np.log1p(at) / np.log1p(len(curves)))
            axes.plot(range(1, len(curves[at]) + 1), curves[at], color=shade, linewidth=0.7)
        axes.set(title=model.name, xlabel="Position in the list", ylabel="Candidates")
        later = [[curve[at] for curve in curves[10:] if len(curve) > at] for at in range(6)]
        rows.append([model.name, *(f"{np.median(counts):.0f} ({max(counts)})" for counts in later)])
    save(figure, "paper-pruning")
    publish(PAGE, "pruning", ["Position", *range(1, 7)], rows)


def bayesian_losses(weight: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Its trace holds F, so the losses come from ever longer runs of one seed."""
    data = load(BANK)
    models = [
        BayesianFRLLearner(weight=weight, iterations=steps, random_state=seed)(data)
        for steps in np.geomspace(3, 6000, 18).round().astype(int)
    ]
    seconds = np.maximum.accumulate([model.trace.seconds[-1] for model in models])
    return seconds, np.array([model.loss for model in models]) * len(data)


def traced_losses(weight: int, seed: int, **settings) -> tuple[np.ndarray, np.ndarray]:
    trace = FRLLearner(weight=weight, random_state=seed, **settings)(load(BANK)).trace
    return np.array(trace.seconds), np.floor(np.array(trace.objective) * len(load(BANK)))


def convergence() -> None:
    searches = {
        "Bayesian": (bayesian_losses, SEEDS),
        "Monte-Carlo": (partial(traced_losses, **PAPER), SEEDS),
        "Branch and bound": (partial(traced_losses, rule_cost=1e-6), [0]),
    }
    figure, rows = Figure((9, 6), layout="constrained"), []
    for axes, weight in zip(figure.subplots(2, 2).ravel(), (1, 3, 5, 7), strict=True):
        rows.append([weight])
        for at, (name, (run, seeds)) in enumerate(searches.items()):
            runs = [run(weight, seed) for seed in seeds]
            for seed, curve in enumerate(runs):
                axes.step(
                    *curve,
                    ("C0:", "C1--", "C2-")[at],
                    where="post",
                    linewidth=1,
                    label=None if seed else name,
                )
            ends = [losses[-1] for _, losses in runs]
            reached = np.median(
                [seconds[np.argmax(losses == losses[-1])] for seconds, losses in runs]
            )
            spread = f" ({min(ends):.0f}–{max(ends):.0f})" * bool(min(ends) < max(ends))
            rows[-1].append(f"{np.median(ends):.0f}{spread} after {reached:.3f} s")
        axes.set(title=f"w = {weight}", xlabel="Seconds", ylabel="w·FN + FP", xscale="log")
        axes.set(xlim=(3e-5, None), ylim=(0.99 * min(ends), 1.15 * min(ends)))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    save(figure, "paper-convergence")
    publish(PAGE, "convergence", ["w", *searches], rows)


if __name__ == "__main__":
    lists()
    pruning()
    convergence()
    roc()
