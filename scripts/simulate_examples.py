"""Write the simulated tables of the examples. No row of them is a real person.

.venv/bin/python scripts/simulate_examples.py
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

FOLDER = Path(__file__).resolve().parent.parent / "orangecontrib" / "frl" / "datasets"


def cohort(random: np.random.Generator, rows: int, usual_age: int) -> pd.DataFrame:
    """Patients who entered over eight years, so that many are not yet five years along."""
    frame = pd.DataFrame(
        {
            "age": random.normal(usual_age, 11, rows).round().clip(30, 95).astype(int),
            "sex": random.choice(["female", "male"], rows),
            "smoker": random.choice(["no", "yes"], rows, p=[0.7, 0.3]),
            "diabetes": random.choice(["no", "yes"], rows, p=[0.8, 0.2]),
            "systolic": random.normal(138, 20, rows).round().astype(int),
            "creatinine": random.lognormal(0.05, 0.35, rows).round(1),
            "weight": random.normal(78, 14, rows).round().astype(int),
        }
    )
    risk = 0.06 * (frame["age"] - 65) + 0.7 * (frame["smoker"] == "yes")
    risk += 0.8 * (frame["diabetes"] == "yes") + 1.1 * (frame["creatinine"] >= 1.5)
    risk += 0.008 * (frame["systolic"] - 138)
    death, followed = random.exponential(30 / np.exp(risk)), random.uniform(0.3, 8.3, rows)
    frame.loc[random.random(rows) < 0.04, "creatinine"] = np.nan
    frame["entry year"] = (2025.3 - followed).astype(int)
    frame["m#years followed"] = np.minimum(death, followed).round(2)
    frame["c#died"] = np.where(death <= followed, "yes", "no")
    return frame


def customers(random: np.random.Generator, rows: int, first_id: int) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "customer": [f"C{first_id + at}" for at in range(rows)],
            "contract": random.choice(["monthly", "yearly"], rows, p=[0.55, 0.45]),
            "months": random.integers(1, 73, rows),
            "complaints": random.poisson(0.6, rows),
            "autopay": random.choice(["no", "yes"], rows),
            "region": random.choice(["east", "north", "south", "west"], rows),
            "yearly fee": 12 * random.integers(15, 90, rows),
        }
    )
    risk = 1.4 * (frame["contract"] == "monthly") + 1.0 * (frame["months"] < 12)
    risk += 0.6 * frame["complaints"] + 0.6 * (frame["autopay"] == "no") - 3.6
    frame["c#left"] = np.where(random.random(rows) < expit(risk), "yes", "no")
    return frame


def main() -> None:
    random = np.random.default_rng(0)
    tables = {
        "cohort": cohort(random, 1500, 65),
        "other-cohort": cohort(random, 800, 67),
        "last-year": customers(random, 3000, 10_000),
        "last-quarter": customers(random, 2000, 20_000),
        "this-month": customers(random, 2000, 30_000).drop(columns="c#left"),
    }
    for name, frame in tables.items():
        frame.to_csv(FOLDER / f"simulated-{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
