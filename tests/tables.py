"""Small tables for tests."""

import warnings

import numpy as np
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    StringVariable,
    Table,
    TimeVariable,
)

from orangecontrib.frl import (
    BayesianFRLLearner,
    ChecklistLearner,
    FRLLearner,
    FRLWarning,
    RiskListLearner,
)
from orangecontrib.frl._classifier import given_model
from orangecontrib.frl._fitting.given import GivenList
from orangecontrib.frl._lists.rules import Fit
from orangecontrib.frl._lists.score import form_of

AWKWARD = ["it's", 'a"b', "x AND y", "<b>big</b>", "=1+1", "a|b", "größe", "年齢", "two\nlines"]
DAY = 86400


def quick(learner=FRLLearner, **settings):
    if learner in (RiskListLearner, ChecklistLearner):
        return learner(**{"max_rules": 3, **settings})
    brief = {"iterations": 1500} if learner is BayesianFRLLearner else {"effort": 0.01}
    return learner(**brief | settings)


def fitted(learner, data):
    """The model of a table that may draw notices. Each of them, and nothing else, is a warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        model = learner(data)
    assert [str(one.message) for one in caught if one.category is FRLWarning] == [*model.notices]
    return model


def notices(learner, data):
    return "\n".join(fitted(learner, data).notices)


def columns_of(model):
    conditions = [sign.condition for sign in model.signs] or [
        one for rule in model.rules for one in rule.conditions
    ]
    return frozenset(one.variable for one in conditions)


def summary(model):
    return [(str(rule), rule.probability, rule.positives, rule.negatives) for rule in model.rules]


def make_table(columns, positive, weights=None, texts=None):
    """Columns of strings become categorical, with None missing. A key may be a variable."""
    variables, cells = [], []
    for name, column in columns.items():
        if any(isinstance(cell, str) for cell in column):
            values = sorted({str(cell) for cell in column if cell is not None})
            codes = {value: code for code, value in enumerate(values)}
            variables.append(DiscreteVariable(name, values))
            cells.append([codes.get(cell, np.nan) for cell in column])
        else:
            variables.append(ContinuousVariable(name) if isinstance(name, str) else name)
            cells.append(column)
    texts = texts or {}
    domain = Domain(variables, DiscreteVariable("y", ("no", "yes")), [*map(StringVariable, texts)])
    rows = len(positive)
    return Table.from_numpy(
        domain,
        np.array(cells, float).reshape(len(variables), rows).T.copy(),
        np.array(positive, float),
        np.array(list(texts.values()), object).reshape(len(texts), rows).T.copy(),
        None if weights is None else np.array(weights, float),
    )


def rebuilt(data, **parts):
    parts = {"X": data.X, "Y": data.Y, "metas": data.metas, "W": data.W, **parts}
    return Table.from_numpy(parts.pop("domain", data.domain), **parts)


def tiny_table(seed, weighted=False):
    """Few enough rows and antecedents for brute force."""
    random = np.random.default_rng(seed)
    rows = int(random.integers(8, 40))
    columns = {f"c{at}": random.choice(list("abc"[: 2 + at % 2]), rows) for at in range(3)}
    chance = random.uniform(0.05, 0.95, (2, 3))[
        (columns["c0"] == "a").astype(int), np.unique(columns["c1"], return_inverse=True)[1]
    ]
    positive = random.random(rows) < chance
    positive[:2] = True, False
    weights = random.choice([0.37, 0.5, 1, 2, 3], rows) if weighted else None
    return make_table(columns, positive, weights)


def mixed_table(seed=0, rows=300, missing=0.0, names=("colour", "size", "day")):
    """A categorical, a numeric and a date column that all matter, and a text meta."""
    random = np.random.default_rng(seed)
    values = (
        ["red", "green", "blue"] if names[0] == "colour" else list(random.permutation(AWKWARD)[:3])
    )
    colour = random.choice(np.array(values, object), rows)
    size = random.normal(50, 15, rows).round(1)
    day = (18262 + random.integers(0, 1000, rows)) * float(DAY)
    risk = 0.05 + 0.4 * (colour == values[0]) + 0.4 * (size > 60) + 0.5 * (day > 19000 * DAY)
    gaps = random.random((3, rows)) < missing
    positive = random.random(rows) < risk + 0.5 * gaps[seed % 3]
    colour[gaps[0]], size[gaps[1]], day[gaps[2]] = None, np.nan, np.nan
    columns = {names[0]: colour, names[1]: size, TimeVariable(names[2], have_date=1): day}
    return make_table(columns, positive, texts={"remark": [f"case {at}" for at in range(rows)]})


def awkward_table():
    """Each awkward name is a column and a value, and a rule needs each."""
    rows = [(at, copy) for at in range(len(AWKWARD) + 1) for copy in range(12)]
    columns = {
        name: [name if at == column else "other" for at, _ in rows]
        for column, name in enumerate(AWKWARD)
    }
    positive = [at < len(AWKWARD) for at, _ in rows] + [False] * 100
    return make_table({name: cells + ["other"] * 100 for name, cells in columns.items()}, positive)


def with_class(table):
    """The last column of a file as its class."""
    *attributes, class_var = table.domain.attributes
    return table.transform(Domain(attributes, class_var, table.domain.metas))


def states_table(seed=0, rows=3000, states=40, risky=15):
    random = np.random.default_rng(seed)
    state, z = random.integers(0, states, rows), random.integers(0, 2, rows)
    positive = random.random(rows) < np.where(state < risky, 0.6, 0.05) + 0.12 * z
    return make_table({"state": [f"S{at:02}" for at in state], "z": z}, positive)


def noise_table(seed=0, rows=2000, positives=20):
    random = np.random.default_rng(seed)
    columns = {f"v{at}": random.integers(0, 100, rows) for at in range(15)}
    return make_table(columns, np.arange(rows) < positives)


def printed(model):
    return [str(rule) for rule in model.rules[:-1]]


def typed_model(rules, data, signs=()):
    """The model of conditions as they are, without the way through text."""
    return given_model(GivenList(form_of(signs), rules), data, None, "balanced", Fit("edited"))
