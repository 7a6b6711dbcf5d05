"""Risk List and Checklist beside a forest, for doc/performance.md: python -m benchmarks.waits"""

import warnings
from functools import partial

from sklearn.ensemble import RandomForestClassifier

from benchmarks.datasets import TABLES, load, short
from benchmarks.quirky_tables import wide
from benchmarks.report import in_new_process, publish, timed, with_memory
from orangecontrib.frl import ChecklistLearner, RiskListLearner

LEARNERS = (RiskListLearner, ChecklistLearner)
#: From this many rows a forest takes far longer than a list, and is left out.
SMALL = 1500
WIDE = "made, wide"


def measure(name: str) -> list[str]:
    """Each table gets a process, so that the memory of one does not hide the next one's."""
    warnings.simplefilter("ignore")
    for kind in LEARNERS:
        kind()(load("heart_disease"))  # load the kernels
    data = wide(0, columns=20_000) if name == WIDE else load(name)
    is_small = len(data) < SMALL
    repeats = 5 if is_small else 3
    forest = is_small and timed(lambda: RandomForestClassifier().fit(data.X, data.Y), repeats)[1]
    row = [short(name), f"{len(data):,} × {data.X.shape[1]:,}", f"{forest:.2f}" if is_small else ""]
    for kind in LEARNERS:
        learner = kind(target=TABLES.get(name))
        (_, seconds), megabytes = with_memory(partial(timed, partial(learner, data), repeats))
        row += [f"{seconds:.2f}", f"{seconds / forest:.1f}" if is_small else "", f"{megabytes:.0f}"]
    return row


def main() -> None:
    names = [*sorted(TABLES, key=lambda name: len(load(name))), WIDE]
    rows = [in_new_process(measure, name) for name in names]
    header = ["Table", "Size", "Forest, s"]
    for kind in LEARNERS:
        header += [f"{kind().name}, s", "× forest", "MB"]
    publish("performance.md", "waits", header, rows)


if __name__ == "__main__":
    main()
