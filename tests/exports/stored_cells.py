"""Random lists over awkward columns, and the same cells in each spelling and storage type."""

import dataclasses
import datetime as dt
import warnings
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    StringVariable,
    Table,
    TimeVariable,
)

from orangecontrib.frl import FRLClassifier
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._lists.conditions import Condition, Level, Sign, compared, kind_of, on_values
from tests.tables import AWKWARD, typed_model

ROWS = 60
ODD = [*AWKWARD, "a\\b", "end\\", "`", "{0}", "%s", "--", "a.b", "]"]
NAMES = [*ODD, "select", "rule", "points", "t", "r"]
TEXT_GAPS = [None, "", "?", "NA", "nan", "NAN", " ", " ? "]
TOKYO = dt.timezone(dt.timedelta(hours=9))
LIMA = dt.timezone(-dt.timedelta(hours=5, minutes=30))

TEXT, PADDED = ("text", str), ("text", lambda cell: f" {cell}\t\r")
CHAR = ("char", str)
SIMPLE = [TEXT, PADDED, CHAR]


def as_numbers(read=float, whole=True):
    return [
        ("double", read),
        ("single", lambda cell: np.float32(read(cell))),
        ("decimal", lambda cell: Decimal(f"{read(cell):.2f}")),
        ("text", lambda cell: f"{read(cell):.2f}"),
        *[("integer", lambda cell: int(read(cell)))] * whole,
    ]


def as_booleans(read):
    words = [("text", lambda cell, case=case: case(str(read(cell)))) for case in (str, str.upper)]
    return [("boolean", read), ("bit", read), *words, *as_numbers(lambda cell: float(read(cell)))]


def in_digits(form):
    def digits(when):
        return when.strftime(form)

    return [
        ("text", digits),
        ("integer", lambda when: int(digits(when))),
        ("double", lambda when: float(digits(when))),
    ]


MOMENTS = [
    *SIMPLE,
    ("timestamp", lambda when: when),
    ("zoned", lambda when: when.replace(tzinfo=dt.UTC).astimezone(TOKYO)),
    ("text", lambda when: when.isoformat()),
    ("text", lambda when: f"{when.isoformat()}Z"),
    ("text", lambda when: f"{when} UTC"),
    ("text", lambda when: when.replace(tzinfo=dt.UTC).astimezone(LIMA).isoformat()),
    (
        "text",
        lambda when: f"{when.replace(tzinfo=dt.UTC).astimezone(TOKYO):%Y-%m-%d %H:%M:%S.%f%z}",
    ),
]
DAYS = [("date", dt.datetime.date), ("text", lambda when: str(when.date())), *in_digits("%Y%m%d")]


class Kind(NamedTuple):
    """What a column may hold, and each way in which that may be stored."""

    cells: list
    storages: list
    #: Values that the model has not seen.
    unseen: tuple = ()


def moments(*texts):
    return list(map(dt.datetime.fromisoformat, texts))


KINDS = [
    Kind(["NA", "EU", "?", "nan"], SIMPLE, ("eu",)),
    Kind(["gold", " gold", "gold ", "tin ", " "], [TEXT], ("GOLD",)),
    Kind([*ODD, "${x}", "Köln", "köln"], SIMPLE, ("Koln",)),
    Kind(["007", "7", "7.0", "1D", "1"], SIMPLE, ("x7", "1F")),
    Kind(["F", "M"], SIMPLE, ("0", "false")),
    Kind(["1", "2", "10", "-2.5"], [*SIMPLE, *as_numbers(whole=False)], ("3",)),
    *(
        Kind([no, yes], [*SIMPLE, *as_booleans(yes.__eq__)])
        for no, yes in [("0", "1"), ("0.0", "1.0"), ("N", "Y"), ("no", "yes"), ("FALSE", "TRUE")]
    ),
    Kind([0.0, 1.0], [*SIMPLE, *as_booleans(bool)]),
    Kind([-9.0, 0.0, 3.0, 10.0, 200.0], [*SIMPLE, *as_numbers()]),
    Kind([0.1, 0.69, 0.7, 0.71, 123456.7, 123456.8], [*SIMPLE, *as_numbers(whole=False)]),
    Kind([1e-9, 2e-9, 0.1 + 0.2, 0.3, 1.7e9 + 1, 1.7e21], [*SIMPLE, ("double", float)]),
    Kind(
        moments("1965-01-01", "2022-01-01", "2023-01-01"),
        [*in_digits("%Y"), ("text", lambda when: f"{when:%Y-%m}"), *DAYS],
    ),
    Kind(moments("1969-12-31", "2023-01-10", "2023-01-15", "2023-01-16"), [*DAYS, *MOMENTS]),
    # New York's clocks show the last two alike.
    Kind(
        moments("2022-03-01 11:59:59", "2022-03-01 12:00", "2022-11-06 05:30", "2022-11-06 06:30"),
        [*MOMENTS, *in_digits("%Y%m%d%H%M%S")],
    ),
    Kind(
        [dt.time(0), dt.time(9, 29), dt.time(9, 30), dt.time(18)],
        [
            *SIMPLE,
            ("time", lambda time: time),
            ("text", lambda time: f"{time:%H:%M}"),
            ("timestamp", lambda time: dt.datetime.combine(dt.date(2024, 5, 6), time)),
        ],
    ),
]
#: With so many seeds, each column meets each of its storages.
SEEDS = max(len(kind.storages) for kind in KINDS)


class Case(NamedTuple):
    #: The cells as Orange holds them.
    truth: Table
    #: By the column's name, its storage type and its cells.
    stored: dict
    models: list


def case(seed):
    random = np.random.default_rng(seed)

    def pick(options):
        return options[random.integers(len(options))]

    names = random.permutation(NAMES).tolist()
    trained, actual, columns, stored = [], [], [], {}
    for name, kind in zip(names, KINDS, strict=False):
        cells = [pick([*kind.cells, *kind.unseen, None]) for _ in range(ROWS)]
        storage, write = kind.storages[seed % len(kind.storages)]
        gaps = [
            gap
            for gap in (TEXT_GAPS if storage in ("text", "char") else [None])
            if gap is None or not {gap, gap.strip()} & set(kind.cells)
        ]
        stored[name] = storage, [pick(gaps) if one is None else write(one) for one in cells]
        trained.append(_variable(name, kind.cells))
        actual.append(_variable(name, [*kind.cells, *kind.unseen]))
        columns.append([_number(actual[-1], one) for one in cells])
    y, classes = DiscreteVariable("y", ("no", "yes")), np.arange(ROWS) % 2
    cells = np.array(columns).T.copy()
    truth = Table.from_numpy(Domain(actual, y), cells, classes)
    counts = [len(var.values) if var.is_discrete else np.inf for var in trained]
    seen = np.where(cells < counts, cells, np.nan)
    training = Table.from_numpy(Domain(trained, y), seen, classes)

    def condition(at):
        variable = trained[at]
        if random.random() < 0.12:
            return Condition(variable.name, kind_of(variable), pick(["missing", "known"]))
        if variable.is_discrete:
            values = random.permutation(variable.values)[: pick([1, 1, 2, 3])]
            return on_values(variable, values, pick([False, True]))
        cut = _number(variable, pick(KINDS[at].cells)) + pick([0, 0, 1800]) * variable.is_time
        return compared(variable, pick([">=", ">", "<", "<=", "==", "!="]), cut)

    def rule():
        return tuple(map(condition, random.integers(len(KINDS), size=pick([1, 2, 2]))))

    # The sum, and the reason, show each condition of a checklist on each row.
    signs = [Sign(condition(at), points) for at in range(len(KINDS)) for points in (1, 2)]
    levels = [(Level(least),) for least in range(45, 5, -1)]
    lists = [(levels, signs), ([rule() for _ in range(5)], ())]
    return Case(truth, stored, [_told_apart(*one, training) for one in lists])


def _variable(name, cells):
    if isinstance(cells[0], str):
        return DiscreteVariable(name, cells)
    if isinstance(cells[0], float):
        return ContinuousVariable(name)
    return TimeVariable(name, have_date=isinstance(cells[0], dt.datetime), have_time=True)


def _number(variable, cell):
    if cell is None:
        return np.nan
    if variable.is_discrete:
        return variable.values.index(cell)
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date(1970, 1, 1), cell)
    return cell.replace(tzinfo=dt.UTC).timestamp() if variable.is_time else cell


def _told_apart(rules, signs, data):
    """A model in which each rule has a probability of its own."""
    model = typed_model(rules, data, signs)
    own = [dataclasses.replace(one, probability=1 / (at + 3)) for at, one in enumerate(model.rules)]
    found = dataclasses.replace(list_of(model), rules=tuple(own))
    return FRLClassifier(found, model.trace, model.domain, model.domain)


def rule_index(model, data):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A rule names")
        return model.rule_index(data)


def as_orange_table(stored, as_categories):
    """With the types that Orange's reader could guess."""
    variables, columns = [], []
    for name, (storage, cells) in stored.items():
        texts = ["" if cell is None else str(cell) for cell in cells]
        if as_categories:
            variables.append(DiscreteVariable(name, sorted(set(texts))))
            columns.append(list(map(variables[-1].values.index, texts)))
        elif storage in ("integer", "decimal", "single", "double"):
            variables.append(ContinuousVariable(name))
            columns.append([float(text or "nan") for text in texts])
        elif storage == "timestamp":
            variables.append(TimeVariable(name, have_date=True, have_time=True))
            columns.append([_number(variables[-1], cell) for cell in cells])
        else:
            variables.append(StringVariable(name))
            columns.append(texts)
    metas = np.array(columns, object).T.copy()
    return Table.from_numpy(Domain([], None, variables), np.empty((ROWS, 0)), metas=metas)
