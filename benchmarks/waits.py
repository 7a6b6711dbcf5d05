"""Risk List and Checklist beside a forest, for doc/performance.md: python -m benchmarks.waits"""

import warnings
from functools import partial

from Orange.data import Table
from sklearn.ensemble import RandomForestClassifier

from benchmarks.datasets import TABLES, load, short
from benchmarks.quirky_tables import wide
from benchmarks.report import in_new_process, publish, timed, with_memory
from orangecontrib.frl import ChecklistLearner, RiskListLearner

LEARNERS = (RiskListLearner, ChecklistLearner)
#: From this many rows a forest takes far longer than a list, and is left out.
SMALL = 1500
REPEATS = 7
WIDE = "made, wide"


def table(name: str) -> Table:
    return wide(0, columns=20_000) if name == WIDE else load(name)


def fit(kind: type, name: str) -> tuple[float, float]:
    """Seconds and MB. It needs its own process, or it would reuse another's memory."""
    warnings.simplefilter("ignore")
    kind()(load("heart_disease"))  # load the kernels
    job = partial(kind(target=TABLES.get(name)), table(name))
    megabytes = with_memory(job)[1]
    return timed(job, REPEATS)[1], max(megabytes, 0)


def measure(name: str) -> list[str]:
    data = table(name)
    is_small = len(data) < SMALL
    forest = is_small and timed(lambda: RandomForestClassifier().fit(data.X, data.Y), REPEATS)[1]
    row = [short(name), f"{len(data):,} × {data.X.shape[1]:,}", f"{forest:.2f}" if is_small else ""]
    for kind in LEARNERS:
        seconds, megabytes = in_new_process(fit, kind, name)
        row += [f"{seconds:.2f}", f"{seconds / forest:.1f}" if is_small else "", f"{megabytes:.0f}"]
    return row


def main() -> None:
    names = [*sorted(TABLES, key=lambda name: len(load(name))), WIDE]
    rows = list(map(measure, names))
    header = ["Table", "Size", "Forest, s"]
    for kind in LEARNERS:
        header += [f"{kind().name}, s", "× forest", "MB"]
    publish("performance.md", "waits", header, rows)


if __name__ == "__main__":
    main()
