"""Learning and validating with hidden outcomes, for doc/follow-up.md.

python -m benchmarks.follow_up         accuracy, and whether `validate` is right
python -m benchmarks.follow_up cost    time and memory
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from Orange.data import ContinuousVariable, Domain, Table
from sklearn.metrics import roc_auc_score

from benchmarks.datasets import folder, load
from benchmarks.report import in_new_process, publish, timed, with_memory
from benchmarks.scale import mixed
from orangecontrib.frl import ChecklistLearner, RiskListLearner, validate
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl.estimators import as_table

PAGE, SEEDS, TRAINING_ROWS = "follow-up.md", range(100, 110), 1500
LEARNERS = (ChecklistLearner, RiskListLearner)
#: The file, its time, its event and that event's value, the horizon, and the columns to leave out.
COHORTS = {
    "rotterdam, death": ("rotterdam", "dtime", "death", 1, 1826, ["pid", "year", "rtime", "recur"]),
    "rotterdam, recurrence": (
        "rotterdam",
        "rtime",
        "recur",
        1,
        1826,
        ["pid", "year", "dtime", "death"],
    ),
    "gbsg": ("gbsg", "rfstime", "status", 1, 1096, ["pid"]),
    "pbc": ("pbc", "time", "status", 2, 1826, ["id"]),
    "flchain": ("flchain", "futime", "death", 1, 3652, ["sample.yr"]),
}
SIMULATED = [
    "Censoring goes with the risk",
    "Censoring goes with another column",
    "Competing events",
]


class Known(NamedTuple):
    """Rows whose outcome is known. Times are in horizons."""

    columns: pd.DataFrame
    times: np.ndarray
    #: 1 for the event, and 2 for a competing one.
    status: np.ndarray
    #: By this factor each row's follow-up is longer than the usual.
    stays: np.ndarray


def known(name: str, random: np.random.Generator) -> Known:
    if name in SIMULATED:
        return simulated(name, random)
    file, time, event, value, horizon, others = COHORTS[name]
    frame = pd.read_csv(folder() / "cohorts" / f"{file}.csv.gz")
    frame = frame[(frame[event] == value) | (frame[time] >= horizon)]
    times = np.where(frame[event] == value, frame[time] / horizon, np.inf)
    ones = np.ones(len(frame), int)
    return Known(frame.drop(columns=[time, event, *others]), times, ones, ones)


def simulated(name: str, random: np.random.Generator, rows: int = 12_000) -> Known:
    a, b, c, d, *noise = random.normal(size=(8, rows)).round(2)
    risk = 0.7 * a + 0.8 * (b > 0.5) - 0.4 * c
    times = (random.exponential(size=rows) / (0.25 * np.exp(risk))) ** (1 / 1.3)
    other = random.exponential(5 * np.exp(-0.5 * d)) if name == SIMULATED[2] else np.inf
    stays = np.exp({SIMULATED[0]: -0.3 * a, SIMULATED[1]: 0.4 * d}.get(name, 0 * d))
    columns = pd.DataFrame(dict(zip("abcdefgh", [a, b, c, d, *noise], strict=True)))
    return Known(columns, np.minimum(times, other), np.where(times < other, 1, 2), stays)


def trial(learner: type, name: str, seed: int) -> list[float]:
    warnings.simplefilter("ignore")
    random = np.random.default_rng(seed)
    columns, times, status, stays = known(name, random)
    followed = random.uniform(0.1, 1.5, len(times))
    columns = columns.assign(entry=(2020 - 5 * followed).round())
    followed, positive = followed * stays, (times <= 1) & (status == 1)
    hidden = as_table(
        columns.assign(time=np.minimum(times, followed)), status * (times <= followed)
    )
    train, test = np.split(
        random.permutation(len(times)), [min(TRAINING_ROWS, len(times) * 2 // 3)]
    )
    limit = learner(target="True")(as_table(columns, positive)[train])
    result = validate(learner(target="1", follow_up="time", horizon=1, censored="0"), hidden[train])
    model, rows = result.model, as_table(columns)[test]
    chances, best = (one(rows, one.Probs)[:, 1] for one in (model, limit))
    auc, fixed = (
        roc_auc_score(positive[test], chances),
        validate(model, hidden[test[:TRAINING_ROWS]]).auc,
    )
    return [
        np.mean((followed < 1) & (times > followed)),
        roc_auc_score(positive[test], best),
        auc - roc_auc_score(positive[test], best),
        chances.mean() / positive[test].mean(),
        any(one.variable == "entry" for one in list_of(model).conditions),
        result.auc.value - auc,
        result.auc.low <= auc <= result.auc.high,
        fixed.value - auc,
        fixed.low <= auc <= fixed.high,
    ]


def accuracy() -> None:
    names, specs = (
        [*COHORTS, *SIMULATED],
        (".0%", ".3f", "+.3f", ".2f", ".0%", "+.3f", ".0%", "+.3f", ".0%"),
    )
    header = ["Unknown", "AUC if all were known", "AUC, less that", "Predicted ÷ true risk"]
    header += [
        "Uses the year",
        "Error of `validate`",
        "Its interval holds",
        "Error on other rows",
        "Holds",
    ]
    for learner in LEARNERS:
        jobs = (delayed(trial)(learner, name, seed) for name in names for seed in SEEDS)
        found = np.reshape(Parallel(-1)(jobs), (len(names), len(SEEDS), -1))
        means = [*found.mean(axis=1), found.mean(axis=(0, 1))]
        rows = [
            [name, *map(format, row, specs)]
            for name, row in zip([*names, "Mean"], means, strict=True)
        ]
        errors = found.std(axis=(0, 1)) / np.sqrt(len(names) * len(SEEDS))
        rows.append(
            [
                "Standard error",
                "",
                "",
                *(
                    format(one, spec.strip("+"))
                    for one, spec in zip(errors[2:], specs[2:], strict=True)
                ),
            ]
        )
        publish(PAGE, learner.__name__, [learner().name, *header], rows)


def cost(learner: type, rows: int, has_follow_up: bool) -> tuple[float, float]:
    warnings.simplefilter("ignore")
    data, random, arguments = mixed(rows), np.random.default_rng(1), {}
    if has_follow_up:
        times = np.where(data.Y == 1, random.random(rows), np.inf)
        followed = random.uniform(0.1, 1.5, rows)
        domain = Domain(data.domain.attributes, data.domain.class_var, [ContinuousVariable("time")])
        metas = np.minimum(times, followed)[:, None]
        data = Table.from_numpy(domain, data.X, 1.0 * (times <= followed), metas)
        arguments = {"follow_up": "time", "horizon": 1}
    learner()(load("heart_disease"))  # load the kernels
    (_, seconds), megabytes = with_memory(lambda: timed(lambda: learner(**arguments)(data), 3))
    return seconds, megabytes


def costs() -> None:
    rows = []
    for learner in LEARNERS:
        for size in (1000, 1_000_000):
            plain, followed = (in_new_process(cost, learner, size, one) for one in (False, True))
            ratios = (f"{one:.1f}" for one in np.divide(followed, plain))
            rows.append([f"{learner().name}, {size:,} rows", f"{followed[0]:.2f}", *ratios])
    header = ["With follow-up", "Seconds", "Times a plain fit's", "Times its memory"]
    publish(PAGE, "cost", header, rows)


if __name__ == "__main__":
    costs() if sys.argv[1:] == ["cost"] else accuracy()
