"""What a validation costs, for doc/validation.md: python -m benchmarks.validating"""

import warnings
from functools import partial

from Orange.data import Table

from benchmarks.datasets import load
from benchmarks.report import publish, timed
from benchmarks.scale import mixed
from orangecontrib.frl import ChecklistLearner, RiskListLearner, validate

MILLION = 1_000_000


def of_learner(label: str, data: Table, repeats: int) -> list[str]:
    """With every part of the report, though a script pays only for those that it reads."""
    learner = RiskListLearner()
    fit = timed(lambda: learner(data), repeats)[1]
    seconds = timed(lambda: str(validate(learner, data)), repeats)[1]
    return [f"Risk List, {label}", f"{seconds:.2f}", f"{seconds / fit:.1f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    RiskListLearner()(load("heart_disease"))  # load the kernels
    rows = [
        of_learner("303 rows", load("heart_disease"), 5),
        of_learner("1,000 rows", load("german-credit.csv"), 3),
    ]
    for name in ("heart_disease", "german-credit.csv", "tables/support2.csv.gz"):
        data = load(name)
        plain, sized = (
            timed(partial(validate, ChecklistLearner(), data, sizes=one), 3)[1]
            for one in (False, True)
        )
        label = (
            f"Checklist with `sizes=True`, {len(data):,} rows: {sized / plain:.1f} plain "
            "validations"
        )
        rows.append([label, f"{sized:.2f}", ""])
    large = mixed(MILLION + 10_000)
    model, large = RiskListLearner()(large[MILLION:]), large[:MILLION].copy()
    rows.append(of_learner("1,000,000 rows", large, 1))
    seconds = timed(lambda: str(validate(model, large)), 3)[1]
    rows.append(["A fixed list, 1,000,000 rows", f"{seconds:.2f}", ""])
    publish("validation.md", "cost", ["Validating", "Seconds", "Plain fits"], rows)
