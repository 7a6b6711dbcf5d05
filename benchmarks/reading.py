"""How the time to read typed rules and JSON grows with their size.

python -m benchmarks.reading
"""

import json
import time
import timeit
import warnings
from functools import partial

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table

from benchmarks.report import publish
from orangecontrib.frl import FRLClassifier

COUNTS = (1500, 6000, 24_000)


def measure(count: int) -> list[str]:
    """A column of so many values, of which a rule names half."""
    values, codes = [f"v{at:05}" for at in range(count)], np.arange(count)
    domain = Domain([DiscreteVariable("x", values)], DiscreteVariable("y", ("no", "yes")))
    data = Table.from_numpy(domain, codes[:, None].astype(float), 1 - codes % 2)
    typed = f"x in {{{', '.join(values[::2])}}}"
    document = json.loads(FRLClassifier.from_rules(typed, data).to_json())
    document["rules"][0]["conditions"] = [
        {"column": "x", "operator": "!=", "value": value} for value in values[1::2]
    ]
    cells = [f"{count:,}"]
    for read, text in (
        (partial(FRLClassifier.from_rules, data=data), typed),
        (FRLClassifier.from_json, json.dumps(document)),
    ):
        seconds = min(
            timeit.repeat(partial(read, text), timer=time.process_time, repeat=3, number=1)
        )
        cells.append(f"{len(text) / 1000:,.0f} KB in {seconds:.2f} s")
    return cells


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    header = [
        "Values of the column",
        "A typed set of half of them",
        "JSON with a condition for each of the rest",
    ]
    publish("exports.md", "reading", header, map(measure, COUNTS))
