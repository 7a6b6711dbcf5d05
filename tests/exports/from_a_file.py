"""One CSV file, which Orange and every other reader read for themselves."""

import csv

import numpy as np
from Orange.data import Table

from orangecontrib.frl import FRLClassifier, RiskListLearner
from orangecontrib.frl._fitting.given import read_rules
from orangecontrib.frl._lists.columns import ColumnReader
from tests.exports.running import with_notices
from tests.tables import with_class

from_rules = FRLClassifier.from_rules
COLUMNS = {
    "flag": ["True", "False"],
    "flag with gaps": ["TRUE", "FALSE", ""],
    "answer": ["yes", "no", ""],
    "code": ["0", "1"],
    "code with gaps": ["1", "2", ""],
    "float code": ["0.0", "1.0", ""],
    "count": ["-9", "0", "3", "10", "200", ""],
    "dose": ["0.1", "0.69", "0.7", "0.71", "12.5", "NA", ""],
    "it's `odd`": ["Köln", "köln", "o'b", "a\\b", "a, b", "?", ""],
    "day": ["2021-12-31", "2022-03-01", "2022-03-02", ""],
    "month": ["2022-09", "2022-10", "2022-11"],
    "moment": ["2022-03-01T11:59:59", "2022-03-01T12:00:00", "2022-03-01T13:30:00", ""],
    "zoned": [
        "2022-03-01 13:59:00+0200",
        "2022-03-01 14:00:00+0200",
        "2022-03-01 15:00:00+0200",
    ],
    "clock": ["09:29", "09:30", "18:00", ""],
}
TESTS = {
    "flag": ["= True", "!= True", "= False"],
    "flag with gaps": ["= TRUE", "!= FALSE"],
    "answer": ["= yes", "!= yes"],
    "code": ["= 1", "!= 1"],
    "code with gaps": ["= 1", "!= 1", "in {1, 2}"],
    "float code": ["= 1", "!= 0"],
    "count": ["= -9", "!= 3", ">= 3", "< 10", "> 3"],
    "dose": [">= 0.7", "< 0.7", "<= 0.7", "> 0.1", "= 0.7"],
    "it's `odd`": ["= Köln", "!= o'b", 'in {a\\b, "a, b"}', "not in {köln, o'b}"],
    "day": [">= 2022-03-01", "< 2022-03-01", "> 2022-03-01", "= 2022-03-01"],
    "month": [">= 2022-10-01"],
    "moment": [">= 2022-03-01 12:00", "<= 2022-03-01 12:00"],
    "zoned": [">= 2022-03-01 12:00", "<= 2022-03-01 12:00"],
    "clock": [">= 09:30", "<= 09:30"],
}


def write_file(path, rows=240):
    random = np.random.default_rng(0)
    columns = {name: random.choice(cells, rows) for name, cells in COLUMNS.items()}
    is_risky = (columns["code"] == "1") & (columns["flag"] == "True") | (
        columns["day"] > "2022-03-01"
    )
    columns["y"] = np.where(is_risky ^ (random.random(rows) < 0.1), "yes", "no")
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])


def models_and_answers(path):
    """A list for each form of condition, a learned one, and one with no rules."""
    data = with_class(Table(str(path)))
    rules = [
        f"{name} {test}"
        for name, tests in TESTS.items()
        for test in [*tests, "is missing", "is not missing"]
    ]
    models = [with_notices(RiskListLearner(), data), with_notices(from_rules, [], data)]
    for rule in rules:
        # The class follows the rule, so that a wrong row has a wrong probability.
        follows = data.copy()
        with follows.unlocked():
            follows.Y = ColumnReader(data).satisfying(*read_rules(rule, data.domain)) * 1.0
        if follows.Y.std():
            models.append(with_notices(from_rules, rule, follows))
    return [(model, model(data, model.Probs)[:, 1]) for model in models]


def text_rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wrong_lists(cases, predict):
    """The first rule of each list that `predict` gets wrong on any row."""
    return [
        str(model.rules[0])
        for model, expected in cases
        if not np.allclose(np.array(predict(model), float), expected, rtol=0, atol=1e-12)
    ]
