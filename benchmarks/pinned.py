"""Record what the five learners print, predict and export, to show that a change alters nothing.

python -m benchmarks.pinned record FOLDER    before the change
python -m benchmarks.pinned compare FOLDER   after it; further arguments name the learners
"""

import difflib
import hashlib
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.datasets import TABLES, load, short
from orangecontrib import frl

LEARNERS = ("RiskList", "Checklist", "FRL", "SoftFRL", "BayesianFRL")
MOST_TRAINING_ROWS = 5000


def behaviour(learner: str, name: str) -> str:
    warnings.simplefilter("ignore")
    data = load(name)
    train = np.random.default_rng(0).permutation(len(data))[:MOST_TRAINING_ROWS]
    model = getattr(frl, f"{learner}Learner")(target=TABLES[name])(data[train])
    values, probabilities = model(data, model.ValueProbs)
    predictions = hashlib.sha256(values.tobytes() + probabilities.tobytes()).hexdigest()
    exports = [model.to_json(), model.to_python(), model.to_markdown(), model.to_html()]
    queries = [model.to_sql(), model.to_sql(dialect="duckdb", table="rows")]
    return "\n".join([str(model), predictions, str(model.intervals), *exports, *queries])


def run(command: str, folder: Path, learners: Sequence[str]) -> int:
    """Return how many of the fits differ from their record."""
    jobs = [(learner, name) for learner in learners for name in TABLES]
    folder.mkdir(parents=True, exist_ok=True)
    differing = 0
    for (learner, name), text in zip(
        jobs, Parallel(-1)(delayed(behaviour)(*job) for job in jobs), strict=True
    ):
        path = folder / f"{learner}-{short(name)}.txt"
        if command == "record":
            path.write_text(text, encoding="utf-8")
        elif (before := path.read_text(encoding="utf-8")) != text:
            differing += 1
            lines = difflib.unified_diff(before.splitlines(), text.splitlines(), path.name, n=0)
            print(*list(lines)[:10], sep="\n")
    print(f"{differing} of {len(jobs)} fits differ.")
    return differing


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in ("record", "compare"):
        sys.exit(__doc__)
    sys.exit(run(sys.argv[1], Path(sys.argv[2]), sys.argv[3:] or LEARNERS) > 0)
