"""Made tables with an ordinary table's quirks. With no `signal`, their class is pure noise."""

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table


def table(
    columns: dict[str, np.ndarray], positive: np.ndarray, weights: np.ndarray | None = None
) -> Table:
    domain = Domain([*map(ContinuousVariable, columns)], DiscreteVariable("y", ("no", "yes")))
    cells = np.column_stack(list(columns.values())).astype(float)
    return Table.from_numpy(domain, cells, positive.astype(float), W=weights)


def _people(
    random: np.random.Generator, count: int, share: float, signal: float
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    columns = {
        "age": random.integers(20, 90, count),
        "height": random.normal(170, 10, count).round(),
        "weight": random.normal(75, 12, count).round(),
        "sex": random.integers(2, size=count),
        "income": random.normal(50, 10, count).round(1),
    }
    score = signal * (columns["age"] >= 60) + random.logistic(size=count)
    return columns, score > np.quantile(score, 1 - share)


def plain(seed: int, signal: float = 0) -> Table:
    return table(*_people(np.random.default_rng(seed), 400, 0.3, signal))


def repeated(seed: int, signal: float = 0, patients: int = 80, visits: int = 5) -> Table:
    """The column `patient` says whose visit a row is."""
    random, who = np.random.default_rng(seed), np.repeat(np.arange(patients), visits)
    columns, positive = _people(random, patients, 0.4, signal)
    own = {"patient": 1001 + who, "pulse": random.normal(70, 10, len(who)).round()}
    return table({name: cells[who] for name, cells in columns.items()} | own, positive[who])


def copied(seed: int, signal: float = 0) -> Table:
    """40 positives, copied until they are as many as the 360 negatives."""
    random = np.random.default_rng(seed)
    data = table(*_people(random, 400, 0.1, signal))
    return data[np.append(np.arange(400), random.choice(np.flatnonzero(data.Y), 320))]


def weighted(seed: int, signal: float = 0) -> Table:
    random = np.random.default_rng(seed)
    return table(*_people(random, 400, 0.3, signal), random.integers(500, 3000, 400) * 1.0)


def wide(seed: int, rows: int = 200, columns: int = 3000, real: int = 2) -> Table:
    """The first `real` columns explain two thirds of the score behind the class."""
    random = np.random.default_rng(seed)
    cells = random.normal(size=(columns, rows))
    score = cells[:real].sum(axis=0) / np.sqrt(real / 2) + random.normal(size=rows)
    return table({f"g{at}": column for at, column in enumerate(cells)}, score > 0)
